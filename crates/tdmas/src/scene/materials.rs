//! From the `material` key to the model's material, and to words.

use tdmas_model::{Conductor, ImpedanceModel, Material};

use super::values::figures;
use crate::format::spec;

pub(super) fn material(material: spec::Material) -> Material {
    match material {
        spec::Material::Pec => Material::Perfect,
        spec::Material::Conductor(spec::Conductor { conductivity, permittivity, permeability, model }) => {
            let model = match model {
                spec::Model::Curved => ImpedanceModel::Curved,
                spec::Model::Leontovich => ImpedanceModel::Leontovich,
                spec::Model::GoodConductor => ImpedanceModel::GoodConductor,
            };
            Material::Conductor(Conductor { conductivity, permittivity, permeability, model })
        }
    }
}

pub(super) fn describe(material: spec::Material) -> String {
    match material {
        spec::Material::Pec => "perfect conductor".into(),
        spec::Material::Conductor(spec::Conductor { conductivity, permittivity, permeability, model }) => {
            let relative = [("permittivity", permittivity), ("permeability", permeability)];
            let unlike_vacuum = relative.into_iter().filter(|&(_, value)| value != 1.0);
            let relative: String = unlike_vacuum.map(|(key, value)| format!(", {key} {}", figures(value))).collect();
            format!("{} S/m{relative} ({})", figures(conductivity), model.word())
        }
    }
}
