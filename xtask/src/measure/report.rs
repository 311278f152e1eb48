//! Measured figures as Markdown, and the pictures that go with them.

use anyhow::Result;
use tdmas_plot::Figure;

/// The processor, its cores and the system, in a few words.
pub(crate) fn hardware() -> String {
    let field = |file: &str, name: &str| {
        let text = std::fs::read_to_string(file).ok()?;
        Some(text.lines().find(|line| line.starts_with(name))?.split_once(':')?.1.trim().to_owned())
    };
    let processor = field("/proc/cpuinfo", "model name").unwrap_or("an unnamed processor".into());
    let memory = field("/proc/meminfo", "MemTotal").and_then(|text| text.strip_suffix(" kB")?.parse::<f64>().ok());
    let memory = memory.map_or(String::new(), |kibibytes| format!(", {} GB", rounded(1.024e-6 * kibibytes)));
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    format!("{processor}, {cores} cores{memory}, {} {}", std::env::consts::ARCH, std::env::consts::OS)
}

/// Two significant digits, which is what a timing repeats to.
pub(crate) fn rounded(value: f64) -> String {
    let value: f64 = format!("{value:.1e}").parse().unwrap_or(value);
    format!("{value:.0$}", (1.0 - value.abs().log10().floor()).clamp(0.0, 9.0) as usize)
}

pub(crate) fn seconds(seconds: f64) -> String {
    if seconds < 0.995 { format!("{} ms", rounded(1e3 * seconds)) } else { format!("{} s", rounded(seconds)) }
}

pub(crate) fn megabytes(bytes: Option<f64>) -> String {
    bytes.map_or("not measured".into(), |bytes| format!("{} MB", rounded(1e-6 * bytes)))
}

pub(crate) fn table<const N: usize>(heads: [&str; N], rows: impl IntoIterator<Item = [String; N]>) -> String {
    crate::pages::table(&heads, &Vec::from_iter(rows.into_iter().map(Vec::from)))
}

/// Writes `docs/images/NAME.png`, and returns the Markdown that shows it on a page in `docs`.
pub(crate) fn save_png(name: &str, description: &str, figure: &Figure) -> Result<String> {
    save_image(&format!("{name}.png"), &figure.render().png())?;
    Ok(format!("![{description}](images/{name}.png)\n"))
}

/// Writes a file into `docs/images`. A PNG is made smaller first.
pub(crate) fn save_image(name: &str, bytes: &[u8]) -> Result<()> {
    let folder = crate::root().join("docs/images");
    std::fs::create_dir_all(&folder)?;
    let bytes = if name.ends_with(".png") { &super::shrink::shrunk(bytes)? } else { bytes };
    crate::pages::write(&folder.join(name), bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_have_two_digits() {
        assert_eq!([0.012_34, 2.0, 9.96, 8351.0].map(rounded), ["0.012", "2.0", "10", "8400"]);
        assert_eq!([0.004_21, 0.999, 63.0].map(seconds), ["4.2 ms", "1.0 s", "63 s"]);
    }
}
