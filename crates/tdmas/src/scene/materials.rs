//! From the `material` key to the model's material, and to words.

use tdmas_model::{Conductor, ImpedanceModel, Material, WallMaterial};

use super::values::figures;
use crate::Error;
use crate::format::spec;

/// The least conductivity of a solid body in S/m, and the least thickness of a wall that has any, in m.
const LEAST_CONDUCTIVITY: f64 = 1e-12;
const LEAST_THICKNESS: f64 = 1e-12;

fn conductor(given: spec::Conductor) -> Conductor {
    let spec::Conductor { conductivity, sheet_resistance: _, permittivity, permeability, model } = given;
    let model = match model {
        spec::Model::Curved => ImpedanceModel::Curved,
        spec::Model::Leontovich => ImpedanceModel::Leontovich,
        spec::Model::GoodConductor => ImpedanceModel::GoodConductor,
    };
    Conductor { conductivity: conductivity.unwrap_or(0.0), permittivity, permeability, model }
}

/// That of the solid body at `key`.
pub(super) fn of_solid(material: spec::Material, key: &str) -> Result<Material, Error> {
    let spec::Material::Conductor(given) = material else { return Ok(Material::Perfect) };
    let fault = |name: &str, message: String| Err(Error::input(message).at(format!("{key}.material.{name}")));
    const FOR_WALL: &str = "Only a wall, which is a body with a `thickness`, may be a dielectric";
    match (given.conductivity, given.sheet_resistance) {
        (_, Some(_)) => fault(
            "sheet_resistance",
            "describes a film; give the body \"thickness\": 0, or give a solid its `conductivity`".into(),
        ),
        (None, _) => {
            fault("conductivity", format!("this key is missing; add it, or make the material \"pec\". {FOR_WALL}"))
        }
        (Some(given), _) if given < LEAST_CONDUCTIVITY => fault(
            "conductivity",
            format!("is {} S/m, but must be positive, from {LEAST_CONDUCTIVITY:e} S/m. {FOR_WALL}", figures(given)),
        ),
        _ => Ok(Material::Conductor(conductor(given))),
    }
}

/// That of the wall at `key`.
pub(super) fn of_wall(material: spec::Material, thickness: f64, key: &str) -> Result<WallMaterial, Error> {
    let fault = |name: &str, message: &str| Err(Error::input(message).at(format!("{key}.{name}")));
    if thickness > 0.0 && thickness < LEAST_THICKNESS {
        return fault("thickness", "is under 1e-12 m; check the unit, or make it 0 for a film or a perfect sheet");
    }
    let spec::Material::Conductor(given) = material else { return Ok(WallMaterial::Perfect) };
    let medium = conductor(given);
    match given.sheet_resistance {
        Some(_) if given.conductivity.is_some() || medium.permittivity != 1.0 || medium.permeability != 1.0 => fault(
            "material",
            "a `sheet_resistance` says all that there is of a film; remove it, or the conductivity, permittivity and permeability",
        ),
        Some(_) if thickness > 0.0 => fault(
            "thickness",
            "must be 0 with a `sheet_resistance` R; for a wall of thickness t, give its `conductivity` 1/(R t) instead",
        ),
        Some(resistance) => Ok(WallMaterial::Film(resistance)),
        None if thickness == 0.0 => fault(
            "thickness",
            "is 0, and a wall of this material would then not be there; give its real thickness, or make the material \
             \"pec\" or {\"sheet_resistance\": R}",
        ),
        None if medium.model == ImpedanceModel::GoodConductor && medium.conductivity < LEAST_CONDUCTIVITY => fault(
            "material.model",
            "`good_conductor` leaves out the displacement current, and this wall has no other; remove this key",
        ),
        None => Ok(WallMaterial::Slab(medium)),
    }
}

pub(super) fn describe(material: spec::Material, is_wall: bool) -> String {
    match material {
        spec::Material::Pec => "perfect conductor".into(),
        spec::Material::Conductor(spec::Conductor { sheet_resistance: Some(resistance), .. }) => {
            format!("{} Ω per square", figures(resistance))
        }
        spec::Material::Conductor(spec::Conductor { conductivity, permittivity, permeability, model, .. }) => {
            let relative = [("permittivity", permittivity), ("permeability", permeability)];
            let unlike_vacuum = relative.into_iter().filter(|&(_, value)| value != 1.0);
            let relative: String = unlike_vacuum.map(|(key, value)| format!(", {key} {}", figures(value))).collect();
            let model = if is_wall { String::new() } else { format!(" ({})", model.word()) };
            format!("{} S/m{relative}{model}", figures(conductivity.unwrap_or(0.0)))
        }
    }
}
