//! HDF5 files of plain contiguous arrays, each with its units and the names of its axes.
//!
//! A file is first laid out with zeros and then filled a row at a time, so no large array has to be in memory.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};

use hdf5_pure::{AttrValue, DatasetBuilder, FileBuilder, LibVer, ReadSeekSource};
use serde_json::Value;
use tdmas::{Currents, FieldMap};

use super::{FORMAT_VERSION, VERSION};
use crate::summary::Status;

/// The name of an axis, and its length.
pub(crate) type Axis<'a> = (&'a str, usize);

/// A file's arrays and attributes, before it is written.
pub(crate) struct Layout {
    builder: FileBuilder,
    /// The arrays that are filled later.
    reserved: Vec<String>,
}

impl Layout {
    pub(crate) fn new(format: &str, scene: &Value, status: Status) -> Self {
        let mut builder = FileBuilder::new();
        // The oldest format that the crate writes, for the sake of older MATLAB releases.
        builder.with_libver_bounds(LibVer::Earliest, LibVer::V18);
        builder.set_attr("format", text(format));
        builder.set_attr("format_version", AttrValue::U32(FORMAT_VERSION));
        builder.set_attr("version", text(VERSION));
        builder.set_attr("status", text(status.name()));
        builder.set_attr("scene", text(&scene.to_string()));
        Self { builder, reserved: Vec::new() }
    }

    pub(crate) fn attribute(&mut self, name: &str, value: &str) {
        self.builder.set_attr(name, text(value));
    }

    /// Adds the values along an axis.
    pub(crate) fn axis(&mut self, name: &str, unit: &str, values: &[f64]) {
        self.numbers(name, unit, &[(name, values.len())], values);
    }

    /// Adds a small array whole.
    fn numbers(&mut self, name: &str, unit: &str, axes: &[Axis<'_>], values: &[f64]) {
        self.array(name, unit, axes).with_f64_data(values);
    }

    /// Adds an array of ones and zeros.
    pub(crate) fn flags(&mut self, name: &str, axes: &[Axis<'_>], flags: &[bool]) {
        let bytes: Vec<u8> = flags.iter().map(|&flag| flag.into()).collect();
        self.array(name, "1", axes).with_u8_data(&bytes);
    }

    /// Makes room for an array that [`Arrays::put`] fills.
    pub(crate) fn reserve(&mut self, name: &str, unit: &str, axes: &[Axis<'_>]) -> io::Result<()> {
        let count: usize = axes.iter().map(|(_, length)| length).product();
        let zeros = untouched_zeros(count * size_of::<f64>())?;
        self.array(name, unit, axes).with_raw_data(hdf5_pure::make_f64_type(), zeros, count as u64);
        self.reserved.push(name.into());
        Ok(())
    }

    fn array(&mut self, name: &str, unit: &str, axes: &[Axis<'_>]) -> &mut DatasetBuilder {
        let (names, shape): (Vec<&str>, Vec<u64>) = axes.iter().map(|&(name, length)| (name, length as u64)).unzip();
        let unit = if unit.is_empty() { "1" } else { unit };
        self.builder
            .create_dataset(name)
            .with_shape(&shape)
            .set_attr("units", text(unit))
            .set_attr("axes", text(&names.join(",")))
    }

    pub(crate) fn write(self, file: &File) -> io::Result<Arrays<'_>> {
        self.builder.finish_to(file).map_err(io_error)?;
        let source = ReadSeekSource::new(file.try_clone()?).map_err(io::Error::other)?;
        let written = hdf5_pure::File::from_source(source).map_err(io_error)?;
        let mut extents = HashMap::new();
        for name in self.reserved {
            let layout = written.dataset(&name).and_then(|dataset| dataset.layout()).map_err(io_error)?;
            let hdf5_pure::Layout::Contiguous { address, size } = layout else {
                return Err(io::Error::other(format!("the array {name} is not contiguous")));
            };
            // An empty array has no address.
            extents.insert(name, (address.unwrap_or_default(), size));
        }
        Ok(Arrays { file, extents })
    }
}

/// A written file, whose reserved arrays are being filled.
pub(crate) struct Arrays<'a> {
    file: &'a File,
    /// The address and size of each array, in bytes.
    extents: HashMap<String, (u64, u64)>,
}

impl Arrays<'_> {
    /// Sets the part of an array whose first index is `row`.
    pub(crate) fn put(&mut self, name: &str, row: usize, values: &[f64]) -> io::Result<()> {
        let bytes: Vec<u8> = values.iter().flat_map(|value| value.to_le_bytes()).collect();
        let start = row as u64 * bytes.len() as u64;
        match self.extents.get(name) {
            Some(&(address, size)) if start + bytes.len() as u64 <= size => {
                self.file.seek(SeekFrom::Start(address + start))?;
                self.file.write_all(&bytes)
            }
            _ => Err(io::Error::other(format!("row {row} does not fit the array {name}"))),
        }
    }
}

/// Zeros that take address space but no memory: the system backs a page only when it is written to.
fn untouched_zeros(bytes: usize) -> io::Result<Vec<u8>> {
    // `vec!` aborts where the address space is refused, so ask first. Freeing a smaller block would lead glibc to
    // serve the next one from its heap, and to clear it by writing.
    if bytes > 64 << 20 && Vec::<u8>::new().try_reserve_exact(bytes).is_err() {
        let size = crate::console::quantity(bytes as f64, "B");
        return Err(io::Error::other(format!(
            "the system refuses {size} of address space for one array; raise `ulimit -v`"
        )));
    }
    Ok(vec![0; bytes])
}

/// Of variable length, which h5py reads as `str` and which may exceed the 64 kB of an object header.
fn text(value: &str) -> AttrValue {
    AttrValue::VarLenString(value.into())
}

fn io_error(error: hdf5_pure::Error) -> io::Error {
    match error {
        hdf5_pure::Error::Io(error) => error,
        other => io::Error::other(other.to_string()),
    }
}

pub(crate) fn field_map(file: &File, map: &FieldMap, scene: &Value, status: Status) -> io::Result<()> {
    let mut layout = Layout::new("tdmas field map", scene, status);
    layout.axis("time", "s", &map.times);
    layout.axis("y", "m", &map.y);
    layout.axis("x", "m", &map.x);
    let axes = [("time", map.times.len()), ("y", map.y.len()), ("x", map.x.len())];
    layout.flags("mask", &axes[1..], &map.masked);
    let parts = [("scattered", &map.scattered), ("total", &map.total)]
        .map(|(part, values)| (format!("{}_{part}", map.component.name), values));
    for (name, _) in &parts {
        layout.reserve(name, map.component.unit, &axes)?;
    }
    let mut arrays = layout.write(file)?;
    for (name, values) in &parts {
        for (time, frame) in values.chunks(map.masked.len().max(1)).enumerate() {
            arrays.put(name, time, frame)?;
        }
    }
    Ok(())
}

pub(crate) fn surface_current(file: &File, currents: &Currents, scene: &Value, status: Status) -> io::Result<()> {
    let mut layout = Layout::new("tdmas surface current", scene, status);
    layout.axis("time", "s", &currents.times);
    for (body, surface) in (1..).zip(&currents.surfaces) {
        let distance = format!("b{body}_distance");
        let place = (distance.as_str(), surface.distances.len());
        layout.attribute(&format!("b{body}"), &surface.key);
        layout.axis(&distance, "m", &surface.distances);
        layout.numbers(&format!("b{body}_length"), "m", &[place], &surface.lengths);
        layout.numbers(&format!("b{body}_position"), "m", &[place, ("xy", 2)], surface.positions.as_flattened());
        layout.reserve(&format!("b{body}_current"), "A/m", &[("time", currents.times.len()), place])?;
    }
    let mut arrays = layout.write(file)?;
    for (body, surface) in (1..).zip(&currents.surfaces) {
        let by_time = (0..currents.times.len()).flat_map(|time| surface.values.iter().map(move |trace| trace[time]));
        arrays.put(&format!("b{body}_current"), 0, &by_time.collect::<Vec<f64>>())?;
    }
    Ok(())
}
