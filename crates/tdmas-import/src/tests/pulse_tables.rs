//! Units, remarks, parameters and stacked signals in the table of a pulse.

use super::{PLAIN, assert_says, pulse, pulse_fault};
use crate::{ColumnChoice, WaveformFile, WaveformOptions};

/// One value each ns, from time 0.
const VALUES: [f64; 10] = [0.0, 1.0, 4.0, 9.0, 12.0, 9.0, 4.0, 2.0, 1.0, 0.0];

fn rows(row: impl Fn(usize, f64) -> String) -> String {
    VALUES.iter().enumerate().map(|(t, &value)| row(t, value) + "\n").collect()
}

/// The warnings, but for those about the band of so coarse a pulse.
pub(super) fn table_warnings(file: &WaveformFile) -> String {
    let is_about_table = |warning: &&String| !["band", "smooth"].iter().any(|word| warning.contains(word));
    file.remarks.warnings.iter().filter(is_about_table).cloned().collect()
}

/// Asserts that the pulse is `VALUES` times `size`, and returns the warnings.
#[track_caller]
fn warnings(text: &str, options: &WaveformOptions, size: f64) -> String {
    let file = pulse(text, options);
    let is_right = |(i, (time, value)): (usize, (&f64, &f64))| {
        (time * 1e9 - i as f64).abs() < 1e-9 && (value / size - VALUES[i]).abs() < 1e-12
    };
    let all_right = file.times.len() == VALUES.len() && file.times.iter().zip(&file.values).enumerate().all(is_right);
    assert!(all_right, "{:?} {:?} {:?}\n{text}", file.times, file.values, file.remarks);
    table_warnings(&file)
}

#[track_caller]
fn assert_reads(text: &str, options: &WaveformOptions, size: f64) {
    assert_eq!(warnings(text, options, size), "", "{text}");
}

fn named(name: &str) -> WaveformOptions {
    WaveformOptions { column: Some(ColumnChoice::Name(name.into())), ..PLAIN }
}

fn numbered(number: usize) -> WaveformOptions {
    WaveformOptions { column: Some(ColumnChoice::Number(number)), ..PLAIN }
}

#[test]
fn a_unit_in_a_heading_is_honoured_wherever_it_stands() {
    for (heading, size) in [
        ("E/kV/m", 1e3),
        ("E / kV/m", 1e3),
        ("E / (kV/m)", 1e3),
        ("E/(kV/m)", 1e3),
        ("E [Real / kV/m]", 1e3),
        ("E (kV/m) (norm.)", 1e3),
        ("E in kV/m", 1e3),
        ("E_kV_per_m", 1e3),
        ("E_kV_m", 1e3),
        ("E (kV m^-1)", 1e3),
        ("E (kV·m⁻¹)", 1e3),
        ("E (10^3 V/m)", 1e3),
        ("E [V/cm]", 1e2),
        ("E (MV/m)", 1e6),
        ("H/mA/m", 1e-3),
        ("V/mV", 1e-3),
        ("V(mV)", 1e-3),
        ("V(out) [mV]", 1e-3),
        ("V(out)/mV", 1e-3),
        ("I [µA]", 1e-6),
        ("V(out)", 1.0),
        ("V(in)", 1.0),
        ("V(na)", 1.0),
        ("V_in", 1.0),
        ("E(t)", 1.0),
        ("E/E0", 1.0),
        ("Ez (z = 3 m)", 1.0),
        ("signal (arb. units)", 1.0),
    ] {
        for separator in [",", "\t", " ", "   "] {
            assert_reads(
                &format!("t/ns{separator}{heading}\n{}", rows(|t, v| format!("{t}{separator}{v}"))),
                &PLAIN,
                size,
            );
        }
    }
    let plain = rows(|t, v| format!("{t} {v}"));
    for head in [
        "t E\nns kV/m",
        "Time (ns) Electric field (kV/m)",
        "# times in ns, field in kV/m",
        "Units: ns, kV/m",
        "Horizontal Units,ns\nVertical Units,kV/m\nTIME CH1",
        "t (10^-9 s)  E (kV/m)\nmeasured today",
    ] {
        assert_reads(&format!("{head}\n{plain}"), &PLAIN, 1e3);
    }
}

#[test]
fn a_unit_that_is_not_applied_gets_a_warning() {
    let plain = rows(|t, v| format!("{t},{v}"));
    for (heading, part) in [
        ("P (dBm)", "`dBm`"),
        ("B/mT", "`mT`"),
        ("V (dBV)", "`dBV`"),
        ("Channel A (dBm)", "`dBm`"),
        ("E_kVpm", "`kVpm`"),
        ("trace (10 kV)", "`10 kV`"),
        ("P_mW", "`mW`"),
        ("dV/dt (kV/ns)", "`kV/ns`"),
        ("E (statvolt/cm)", "`statvolt/cm`"),
        ("E (V/m) x 1000", "factor"),
        ("Step 10 mV", "`Step 10 mV`"),
    ] {
        assert_says(&warnings(&format!("t (ns),{heading}\n{plain}"), &PLAIN, 1.0), part);
    }
    assert_says(&warnings(&rows(|t, v| format!("{t} ns {v} dBm")), &PLAIN, 1.0), "`dBm`");
    assert_says(&pulse_fault(&rows(|t, v| format!("{t}n {v}dBm")), &PLAIN), "`0dBm` has no unit such as");
    assert_says(&pulse_fault(&rows(|t, v| format!("{t} min {v}")), &PLAIN), "`min` is not a unit of a time");
    assert_reads(&format!("t (ns),CH1,voltage (mV)\n{}", rows(|t, v| format!("{t},{v},{t}"))), &named("CH1"), 1.0);
}

#[test]
fn capitals_mean_milli_with_a_warning() {
    let plain = rows(|t, v| format!("{t},{v}"));
    for head in ["TIME (NS),VOLTAGE (MV)", "T/NS,E/MV/M", "TIME,CH1\nNS,MA", "TIME_NS,U_MV", "Time (Ns),Ch2 (Mv)"] {
        assert_says(&warnings(&format!("{head}\n{plain}"), &PLAIN, 1e-3), "read as milli, not mega");
    }
    let in_ms = format!("TIME (MS),U (V)\n{}", rows(|t, v| format!("{t}e-6,{v}")));
    assert_says(&warnings(&in_ms, &PLAIN, 1.0), "the capitals of `MS`");
    assert_says(&warnings(&format!("Time (ns),CH2 (MV)\n{plain}"), &PLAIN, 1e6), "is read as mega");
    assert_says(&warnings(&format!("Time (ns),CH2 (k V)\n{plain}"), &PLAIN, 1.0), "`k V` is not a unit");
    assert_says(&warnings(&rows(|t, v| format!("{t}N {v}M")), &PLAIN, 1e-3), "read as milli");
    assert_says(&warnings(&rows(|t, v| format!("{t}NS {v}MV")), &PLAIN, 1e-3), "read as milli");
    assert_reads(&format!("TIME (NS),VOLTAGE (KV)\n{plain}"), &PLAIN, 1e3);
}

#[test]
fn units_in_the_cells_are_honoured() {
    let spice = |t: usize, suffix: &str| if t == 0 { "0".to_owned() } else { format!("{t}{suffix}") };
    for (text, size) in [
        (rows(|t, v| format!("{} {v}", spice(t, "n"))), 1.0),
        (rows(|t, v| format!("{t}n {v}meg")), 1e6),
        (rows(|t, v| format!("{t}ns {v}mV")), 1e-3),
        (rows(|t, v| format!("{t}n,{v}k")), 1e3),
        (rows(|t, v| format!("+ {t}n {v}MEGV")), 1e6),
        (rows(|t, v| format!("{t} ns {v} kV/m")), 1e3),
        (rows(|t, v| format!("{t} ns, {v} µA")), 1e-6),
        (rows(|t, v| format!("{t},ns,{v},mV")), 1e-3),
        (rows(|t, v| format!("{t},0 ns;{v},0 mV")), 1e-3),
        (rows(|t, v| if t < 3 { format!("{t}000p {v}00m") } else { format!("{t}e-9 {}", v / 10.0) }), 0.1),
        (rows(|t, v| format!("{} {v}", if t == 0 { "0" } else { "+1n" })), 1.0),
        (format!("t (ns),u (mV)\n{}", rows(|t, v| format!("{t}ns,{v}mV"))), 1e-3),
        (format!("t u\n{}", rows(|t, v| format!("{t} ns {v} mV"))), 1e-3),
    ] {
        assert_reads(&text, &PLAIN, size);
    }
    let overruled = format!("t (us),u\n{}", rows(|t, v| format!("{t}n,{v}")));
    assert_says(&warnings(&overruled, &PLAIN, 1.0), "does not multiply it");
    assert_says(&pulse_fault("0 0\n1n 1\n2 0\n", &PLAIN), "set `time_unit`");
    assert_says(&pulse_fault("0 0\n1ns 1V\n2ns 1mA\n3ns 0\n", &PLAIN), "f:3: `mA` is not a unit of the pulse's");
    assert_says(&pulse_fault("0 0\n1n 1\n2x 2\n3n 0\n", &PLAIN), "f:3:");
}

#[test]
fn a_title_or_a_remark_is_neither_a_unit_nor_a_row() {
    let (timed, untimed) = (rows(|t, v| format!("{t}e-9 {v}")), rows(|_, v| v.to_string()));
    let stepped = WaveformOptions { step: Some(1e-9), ..PLAIN };
    for title in [
        "Pulse 50 kV",
        "Pulse (5 kV)",
        "Step 10mV",
        "5 ns pulse",
        "1 GHz Ricker",
        "US pulse",
        "Made in US",
        "Rise time in ps: 35",
        "12 May 2020",
        "3 samples were clipped",
        "30% overshoot",
        "Rise (ps) 5",
    ] {
        for (rows, options) in [(&timed, &PLAIN), (&untimed, &stepped)] {
            assert_reads(&format!("{title}\n{rows}\n{title}\n"), options, 1.0);
            warnings(&format!("{rows}{title}\n"), options, 1.0);
        }
    }
}

#[test]
fn a_constant_column_is_not_the_pulse() {
    for text in [
        format!("\"L [mm]\",\"Time [ns]\",\"V(Port1) [V]\"\n{}", rows(|t, v| format!("12,{t},{v}"))),
        format!("tr [ps],w [mm],Time [ns],V\n{}", rows(|t, v| format!("35,2,{t},{v}"))),
        rows(|t, v| format!("12 {t}e-9 {v}")),
        rows(|t, v| format!("12 0.5 {t} {t}e-9 {v}")),
    ] {
        assert_reads(&text, &PLAIN, 1.0);
    }
    let after = format!("t (ns),R,V\n{}", rows(|t, v| format!("{t},50,{v}")));
    assert_says(&warnings(&after, &PLAIN, 1.0), "column `V` is used, and not `R`");
}

#[test]
fn stacked_blocks_are_separate_signals() {
    let block = |factor: f64, prefix: &str| rows(|t, v| format!("{prefix}{t}\t{}", factor * v));
    let (first, second) = (block(1.0, ""), block(2.0, ""));
    let in_ps = rows(|t, v| format!("{t}000\t{}", 2e3 * v));
    let in_seconds = |factor: f64| rows(|t, v| format!("{t}e-9 {}", factor * v));
    for (text, name, number) in [
        (
            format!(
                "#\"Time / ns\"\t\"in [Real / V]\"\n#---\n{first}\n#\"Time / ns\"\t\"out [Real / V]\"\n#---\n{second}"
            ),
            "out",
            3,
        ),
        (format!("t (ns)\tin (V)\n{first}t (ps)\tout (mV)\n{in_ps}"), "out", 3),
        (
            format!(
                "t (ns)\tV\nStep Information: R=1K  (Run: 1/2)\n{first}Step Information: R=2K  (Run: 2/2)\n{second}"
            ),
            "R=2K",
            3,
        ),
        (format!("# in\n{}\n\n# out\n{}", in_seconds(1.0), in_seconds(2.0)), "out", 3),
        (format!("times in ns\n{first}\n{second}"), "3", 3),
        (format!("t (ns)\tV\n{first}{second}"), "3", 3),
        (format!("L\tt (ns)\tV\n{}{}", block(1.0, "12\t"), block(2.0, "14\t")), "14", 4),
        (format!("port\tt (ns)\tV\n{}{}", block(1.0, "in\t"), block(2.0, "out\t")), "out", 4),
        (
            format!(
                "t/ns in\n{}\nt/ns aux out\n{}",
                rows(|t, v| format!("{t} {v}")),
                rows(|t, v| format!("{t} {} {}", -v, 2.0 * v))
            ),
            "out",
            4,
        ),
    ] {
        assert_says(&warnings(&text, &PLAIN, 1.0), "set `column`");
        assert_reads(&text, &numbered(number), 2.0);
        if name != "14" {
            assert_reads(&text, &named(name), 2.0);
        }
        assert_says(&pulse_fault(&text, &named("absent")), "from line");
    }
    let untimed = format!("in\n{}\nout\n{}", rows(|_, v| v.to_string()), rows(|_, v| (2.0 * v).to_string()));
    assert_reads(&untimed, &WaveformOptions { step: Some(1e-9), ..named("out") }, 2.0);
    let later = format!("t (ns)\tin\n{first}\n# t (ns)\tout\n{}", rows(|t, v| format!("{}\t{v}", t + 10)));
    assert_reads(&later, &named("in"), 1.0);
}

#[test]
fn pages_of_one_signal_stay_one_signal() {
    for between in ["\n", "# gain checked\n", "\nt (ns),V\n"] {
        assert_reads(
            &format!("t (ns),V\n{}", rows(|t, v| format!("{}{t},{v}", if t == 4 { between } else { "" }))),
            &PLAIN,
            1.0,
        );
    }
}

#[test]
fn a_remark_on_one_column_is_not_of_another() {
    let both = rows(|t, v| format!("{t}e-9,{v},{v}"));
    for (above, sizes) in [
        ("Vertical Units,mV,A\nTIME,CH1,CH2", [1e-3, 1.0]),
        ("Vertical Units,V,mA\nTIME,CH1,CH2", [1.0, 1e-3]),
        ("Vertical Units,CH1:V,,CH2:mV\nSecond,Value,Value", [1.0, 1e-3]),
        ("# current in mA\nTIME,voltage,current", [1.0, 1e-3]),
        ("# voltage in kV, current in mA\nTIME,voltage,current", [1e3, 1e-3]),
        ("# CH1 in V\n# CH2 in kV\nTIME,CH1,CH2", [1.0, 1e3]),
        ("# Column 1: time (s)\n# Column 2: voltage (V)\n# Column 3: current (mA)", [1.0, 1e-3]),
        ("# all values in mV\nTIME,CH1,CH2", [1e-3, 1e-3]),
    ] {
        for (number, size) in [2, 3].into_iter().zip(sizes) {
            assert_reads(&format!("{above}\n{both}"), &numbered(number), size);
        }
    }
}

#[test]
fn the_unit_of_a_setting_or_a_name_is_not_the_pulses() {
    let plain = rows(|t, v| format!("{t}e-9,{v}"));
    for above in [
        "Marx generator, charging voltage (kV)\ntime,E",
        "# Rise time (ns)\n# 1.2\ntime,E",
        "Rise time (ns), peak (kV)\n1.2,50\n\nt,E",
        "Shot 12, Boston (MA)",
    ] {
        assert_says(&warnings(&format!("{above}\n{plain}"), &PLAIN, 1.0), "is not taken as the unit");
    }
    for above in ["# data taken by MS, PS", "# operators: NS, KV", "time,I(Ma)", "Time,Id(Ka)"] {
        assert_reads(&format!("{above}\n{plain}"), &PLAIN, 1.0);
    }
    for above in ["# Amplitude: kV/m\nt,E", "t,$E_z$ ($\\mathrm{kV/m}$)", "# Electric field in kV/m\nt,E"] {
        assert_reads(&format!("{above}\n{plain}"), &PLAIN, 1e3);
    }
    assert_says(&warnings(&format!("Time,V(nv)\n{plain}"), &PLAIN, 1e-9), "if it names a node");
    assert_says(&warnings(&format!("time_s,fieldKV\n{plain}"), &PLAIN, 1.0), "fieldKV");
}

#[test]
fn signals_side_by_side_have_their_own_times() {
    let pairs = |unit: &str| rows(|t, v| format!("{}e-9,{},{t}{unit},{v}", 10 * t, 2.0 * v));
    assert_reads(&format!("Time,CH1,Time,CH2\n{}", pairs("e-9")), &named("CH2"), 1.0);
    assert_reads(&format!("t (s),A (V),t (ns),B (V)\n{}", pairs("")), &numbered(4), 1.0);
    assert_reads(&format!("V(a) X,V(a) Y,V(b) X,V(b) Y\n{}", pairs("e-9")), &named("V(b) Y"), 1.0);
    assert_says(&table_warnings(&pulse(&pairs("e-9"), &numbered(4))), "if those of this signal are column 3");
    assert_says(&pulse_fault("0 0 1n 0\n2n 1 3n 0\n6n 0 7n 0\n", &PLAIN), "one pair on each line");
}
