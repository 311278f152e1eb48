//! One pulse, as many programs write it.

use super::{PLAIN, assert_says, pulse, pulse_fault};
use crate::{ColumnChoice, WaveformOptions};

/// Times in ns, and values.
fn samples() -> impl Iterator<Item = (i32, f64, f64)> {
    (0..41)
        .map(|i| (i, f64::from(i - 8) / 4.0, (1e4 * (-(f64::from(i - 20) / 5.0).powi(2)).exp()).round() / 1e4 - 0.25))
}

fn file(head: &str, row: impl Fn(i32, f64, f64) -> String, foot: &str) -> String {
    let rows: String = samples().map(|(i, t, v)| row(i, t, (v * 1e4).round() / 1e4) + "\n").collect();
    format!("{head}{rows}{foot}")
}

#[track_caller]
fn assert_reads(text: &str, options: &WaveformOptions, start: f64) {
    let read = pulse(text, options);
    assert_eq!(read.times.len(), 41, "{text:.300}");
    for ((i, _, value), (time, found)) in samples().zip(read.times.iter().zip(&read.values)) {
        let is_right = (time * 1e9 - start - f64::from(i) / 4.0).abs() < 1e-9 && (found - value).abs() < 1e-12;
        assert!(is_right, "row {i} is {time:e}, {found} in\n{text:.300}");
    }
}

fn commas(text: String) -> String {
    text.replace('.', ",")
}

#[test]
fn spreadsheets_and_simulators() {
    for text in [
        file("", |_, t, v| format!("{t}e-9,{v}"), ""),
        file("Time (ns),Voltage (V)\n", |_, t, v| format!("{t},{v}"), ""),
        file("t_ns\tE\n", |_, t, v| format!("{t}\t{v}\t"), "\t\t\n"),
        file(
            "sep=;\nMessung vom 3.5.2024;;\n;;\nZeit [ns];Spannung [mV];\n",
            |_, t, v| commas(format!("{t};{:.1};", v * 1e3)),
            ";;\n",
        ),
        file("\"time / ps\",\"signal\"\n", |_, t, v| commas(format!("\"{}\",\"{v}\"", t * 1e3)), ""),
        file("time[ns] value\n", |_, t, v| commas(format!("{t:.3} {v:.4}")), ""),
        file("# Time (ns)   Ez (V/m)\n", |_, t, v| format!("  {t:8.3} {v:9.4}  # a remark"), ""),
        file("% Model: horn.mph\n% Date: May 3 2024\n% Time (us)   Field\n", |_, t, v| format!("{t}E-3   {v}"), ""),
        file("#\"Time / ns\"\t\"i1 [Real]\"\n#------\n", |_, t, v| format!("{t}\t{v}"), ""),
        file("        Time / ns      Signal\n---------------\n", |_, t, v| format!("  {t}   {v}"), "\nend of data\n"),
        file("41\n", |_, t, v| format!(" {t:.4}D-09 {v:.6}D+00"), ""),
        file("All times in ns\n\n", |_, t, v| format!("{t}, {v},\n"), ""),
        file("time,signal\nns,V\n", |_, t, v| format!("{t},{v}").replace('-', "−"), "Total,3\n"),
        file(",time_s,signal\n", |i, t, v| format!("{i},{t}e-9,{v}"), ""),
        file("signal,time (ns)\n", |_, t, v| format!("{v},{t}"), ""),
        file("t (1e-9 s)|u\n", |_, t, v| format!("{t}|{v}"), ""),
        file("", |_, t, v| format!("[{t}e-9, {v}],"), ""),
        file("", |_, t, v| format!("{t}e-9,{v}"), "").lines().rev().collect::<Vec<_>>().join("\n"),
        format!(
            "{}\n{}\n",
            samples().map(|s| format!("{}e-9,", s.1)).collect::<String>(),
            samples().map(|s| format!("{},", s.2)).collect::<String>()
        ),
    ] {
        assert_reads(&text, &PLAIN, -2.0);
    }
}

#[test]
fn oscilloscopes() {
    let settings = ["Record Length,4.100000e+01", "Sample Interval,2.500000e-10", "Trigger Point,8", ",", "Source,CH1"];
    for text in [
        file("X,CH1,\nSecond,Volt,\n", |_, t, v| format!("{:e},{v:.5e},", (t * 1e-9) as f32), ""),
        file(
            "X,CH1,CH2,Start,Increment,\nSequence,Volt,Volt,-2.0e-09,2.5e-10\n",
            |i, _, v| format!("{i},{v},0.0,"),
            "",
        ),
        file("CH1V,t0 =-2.0e-09, tInc = 2.5e-10,\n", |_, _, v| format!("{v:e},,"), ""),
        file("x-axis,1,2\nsecond,Volt,Volt\n-2.25E-09,,\n", |_, t, v| format!("{t:+}E-09,{v:+},+1.0E-03"), ""),
        file("", |i, t, v| format!("{},,{t}e-9,  {v},", settings.get(i as usize).unwrap_or(&",")), ""),
        file(
            "Model,MSO54\nHorizontal Units,s\nSample Interval,2.5e-10\nRecord Length,41\n\nTIME,CH1\n",
            |_, t, v| format!("{t}e-9,{v}"),
            "",
        ),
        file(
            "LECROYWR,1234,Waveform\nSegments,1,SegmentSize,41\nSegment,TrigTime,TimeSinceSegment1\n#1,03-May-2024 10:00:00,0\nTime,Ampl\n",
            |_, t, v| format!("{t}e-9,{v}"),
            "",
        ),
        file("Time,Channel A\n(us),(mV)\n\n", |_, t, v| format!("{:.8},{:.8}", t / 1e3, v * 1e3), ""),
    ] {
        assert_reads(&text, &PLAIN, -2.0);
    }
}

#[test]
fn files_without_times() {
    let stepped = WaveformOptions { step: Some(0.25e-9), ..PLAIN };
    for text in [
        file("my_pulse\n", |_, _, v| v.to_string(), ""),
        file("", |_, _, v| commas(v.to_string()), ""),
        file("Wert\n", |_, _, v| commas(format!("{v:.4e}")), ""),
        file("41\n", |_, _, v| v.to_string(), ""),
        file("sample,value\n", |i, _, v| format!("{},{v}", i + 1), ""),
        file("first second\n", |_, _, v| format!("{v} {}", 2.0 * v), ""),
        samples().map(|sample| format!("{} ", sample.2)).collect(),
    ] {
        assert_reads(&text, &stepped, 0.0);
        assert_says(&pulse_fault(&text, &PLAIN), "`step`");
    }
}

#[test]
fn columns_are_chosen_by_name_or_place() {
    let text = file(
        "Time (ns),CH1 (V),CH10 (V),CH2 (V)\n",
        |i, t, v| format!("{t},1,{},{v}", if i == 7 { "#N/A" } else { "2" }),
        "",
    );
    let choosing = |column| WaveformOptions { column: Some(column), ..PLAIN };
    for column in [ColumnChoice::Name("ch2".into()), ColumnChoice::Name("CH2 (V)".into()), ColumnChoice::Number(4)] {
        assert_reads(&text, &choosing(column), -2.0);
    }
    assert_eq!(pulse(&text, &choosing(ColumnChoice::Name("CH1".into()))).values[0], 1.0);
    assert_says(&pulse(&text, &PLAIN).remarks.warnings[0], "set `column`");
    assert_says(
        &pulse_fault(&text, &choosing(ColumnChoice::Name("CH3".into()))),
        "use `CH1 (V)`, `CH10 (V)`, `CH2 (V)`",
    );
    assert_says(&pulse_fault(&text, &choosing(ColumnChoice::Number(3))), "f:9: `#N/A` is not a finite number");
    assert_says(&pulse_fault(&text, &choosing(ColumnChoice::Number(1))), "no column of values 1");
}

#[test]
fn the_time_unit_is_never_guessed() {
    let bare = file("t,v\n", |_, t, v| format!("{t},{v}"), "");
    assert_says(&pulse_fault(&bare, &PLAIN), "set `time_unit`");
    let in_ns = WaveformOptions { time_unit: Some(1e-9), ..PLAIN };
    assert_reads(&bare, &in_ns, -2.0);
    assert_says(
        &pulse(&bare.replace("t,", "t (us),"), &in_ns).remarks.warnings[0],
        "replaces the file's own unit of 1 us",
    );
    assert_says(&pulse_fault(&bare.replace("t,", "t (mm),"), &PLAIN), "unit of a length");
    assert_says(&pulse_fault(&bare.replace("t,", "f [GHz],"), &PLAIN), "spectrum");
    assert_says(&pulse_fault(&bare, &WaveformOptions { step: Some(1e-9), ..in_ns }), "`step` disagrees");
}

#[test]
fn a_damaged_row_is_never_skipped() {
    for (row, damage, cause) in [
        (0, "-2,-O.25", "`-O.25` is not"),
        (0, "ca. -2,0.25", "`ca. -2` is not"),
        (9, "0.25,(0.2)", "`(0.2)` is not"),
        (9, "0.25,abc", "`abc` is not"),
        (9, "0.25,nan", "`nan` is not"),
        (9, "0.25,", "no number here"),
        (9, "0.25,0,5", "stray separator"),
        (9, "overload", "text interrupts"),
        (9, "7.0,0.1", "out of order"),
        (40, "8,1.2e-", "`1.2e-` is not"),
    ] {
        let text = file("t (ns),v\n", |i, t, v| if i == row { damage.to_owned() } else { format!("{t},{v}") }, "");
        let fault = pulse_fault(&text, &PLAIN);
        assert_says(&fault, cause);
        assert_says(&fault, &format!("f:{}:", row + 2 + i32::from(cause == "out of order")));
    }
    assert_says(&pulse_fault("t (ps)\tv\n500\t1\n1,000\t2\n1,500\t1\n", &PLAIN), "thousands or decimals");
    assert_says(&pulse_fault(" \n", &PLAIN), "empty");
    assert_says(&pulse_fault("0,0\n1e-9,0\n", &PLAIN), "every sample is zero");
}
