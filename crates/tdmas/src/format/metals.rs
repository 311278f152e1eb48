//! The metals that a scene may name.

use serde_json::{Value, json};

/// Name, conductivity in S/m and relative permeability, at room temperature. Alloys and magnetic metals vary widely.
const METALS: [(&str, f64, f64); 15] = [
    ("silver", 6.3e7, 1.0),
    ("copper", 5.8e7, 1.0),
    ("gold", 4.1e7, 1.0),
    ("aluminium", 3.5e7, 1.0),
    ("aluminum", 3.5e7, 1.0),
    ("tungsten", 1.8e7, 1.0),
    ("zinc", 1.7e7, 1.0),
    ("brass", 1.5e7, 1.0),
    ("nickel", 1.4e7, 100.0),
    ("iron", 1.0e7, 1000.0),
    ("tin", 9.0e6, 1.0),
    ("steel", 6.0e6, 100.0),
    ("lead", 4.8e6, 1.0),
    ("titanium", 2.4e6, 1.0),
    ("stainless_steel", 1.4e6, 1.0),
];

/// "pec", and then the metals.
pub(super) const MATERIAL_NAMES: [&str; METALS.len() + 1] = {
    let mut names = ["pec"; METALS.len() + 1];
    let mut index = 0;
    while index < METALS.len() {
        names[index + 1] = METALS[index].0;
        index += 1;
    }
    names
};

/// Replaces each metal's name in a normalized scene by its constants, and returns notes that say which they are.
pub(crate) fn spell_out_metals(scene: &mut Value) -> Vec<String> {
    let mut notes = Vec::new();
    for body in scene["bodies"].as_array_mut().into_iter().flatten() {
        notes.extend(spell_out(&mut body["material"]).filter(|note| !notes.contains(note)));
    }
    notes
}

fn spell_out(material: &mut Value) -> Option<String> {
    let &(name, conductivity, permeability) = METALS.iter().find(|metal| *material == metal.0)?;
    *material =
        json!({ "conductivity": conductivity, "permittivity": 1.0, "permeability": permeability, "model": "curved" });
    let magnetic =
        format!(" and a relative permeability of {permeability}, which varies widely with grade and frequency");
    Some(format!("{name} is taken to have {conductivity:e} S/m{}", if permeability > 1.0 { &magnetic } else { "" }))
}
