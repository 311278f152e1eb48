#!/usr/bin/env python3
"""Writes the sources of this crate, which uses every public item of a release as a user's code may.

Usage: freeze.py FOLDER

Run it only at a release. FOLDER holds rustdoc's JSON of the released libraries; it is target/doc after

    RUSTC_BOOTSTRAP=1 RUSTDOCFLAGS='-Z unstable-options --output-format json' \\
        cargo doc --workspace --lib --no-deps --exclude tdmas-surface --exclude tdmas-cli --exclude xtask

A crate that is released for the first time also needs a line in Cargo.toml and in src/lib.rs.

Whatever this script cannot express stops it, so that no item goes unguarded.
"""

import json
import sys
from pathlib import Path

# rustdoc names a type by the private module that defines it. Users find std's items one module deep.
STD_CRATES = {"core", "alloc", "std"}
PRELUDE = set(
    "AsRef Box Clone Copy Default Eq ExactSizeIterator Fn From Into IntoIterator Iterator Option Ord PartialEq "
    "PartialOrd Send Sized String Sync Unpin Vec".split()
)
# No code on stable Rust can name these.
UNSTABLE_TRAITS = {"Freeze", "StructuralPartialEq", "TrivialClone", "UnsafeUnpin"}
# Crates whose items users reach through another. Other dependencies' items are named from their crate's root.
FACADES = {"serde_core": "serde"}
HEADING = "//! The public items of `{}` {}. Written by `freeze.py`; do not edit.\n"


def only(tagged):
    """The tag and the contents of one of rustdoc's enums."""
    return (tagged, None) if isinstance(tagged, str) else next(iter(tagged.items()))


class Crate:
    def __init__(self, path):
        self.doc = json.loads(path.read_text())
        self.name = self.item(self.doc["root"])["name"]
        self.own, self.borrowed = [], []
        self.walk(self.doc["root"], self.name)

    def item(self, identity):
        return self.doc["index"][str(identity)]

    def definition(self, identity):
        return tuple(self.doc["paths"][str(identity)]["path"])

    def walk(self, module, path):
        """Collects the items under a module, each with the path by which users reach it."""
        for identity in self.item(module)["inner"]["module"]["items"]:
            item = self.item(identity)
            kind, inner = only(item["inner"])
            name = item["name"]
            if kind == "use":
                assert not inner["is_glob"], inner
                identity, name = inner["id"], inner["name"]
                if self.doc["paths"][str(identity)]["crate_id"] != 0:
                    self.borrowed.append((f"{path}::{name}", identity))
                    continue
            if "module" in self.item(identity)["inner"]:
                self.walk(identity, f"{path}::{name}")
            else:
                self.own.append((f"{path}::{name}", identity))


class Writer:
    """Turns the items of one crate into lines of Rust that compile only while the items stay compatible."""

    def __init__(self, crate, public_paths):
        self.crate, self.public_paths = crate, public_paths
        self.owner = None

    def named(self, identity):
        definition = self.crate.definition(identity)
        origin, name = definition[0], definition[-1]
        if origin.startswith("tdmas"):
            return self.public_paths[definition]
        if origin in STD_CRATES:
            return name if name in PRELUDE else f"std::{definition[1]}::{name}"
        return f"{FACADES.get(origin, origin)}::{name}"

    def path(self, path):
        kind, args = only(path["args"]) if path.get("args") else (None, None)
        name = self.named(path["id"])
        if kind == "parenthesized":
            return f"{name}({', '.join(map(self.type, args['inputs']))}){self.returns(args['output'])}"
        if kind is None:
            return name
        listed = [self.argument(arg) for arg in args["args"]]
        listed += [f"{c['name']} = {self.type(c['binding']['equality']['type'])}" for c in args["constraints"]]
        return f"{name}<{', '.join(listed)}>" if listed else name

    def argument(self, argument):
        kind, inner = only(argument)
        return {"type": self.type, "lifetime": str, "const": lambda const: const["expr"]}[kind](inner)

    def bounds(self, bounds):
        def one(kind, inner):
            return f"use<{', '.join(only(p)[1] for p in inner)}>" if kind == "use" else self.path(inner["trait"])

        return " + ".join(one(*only(bound)) for bound in bounds)

    def type(self, given):
        kind, inner = only(given)
        match kind:
            case "primitive":
                return inner
            case "generic":
                return self.owner if inner == "Self" else inner
            case "resolved_path":
                return self.path(inner)
            case "tuple":
                return f"({', '.join(map(self.type, inner))}{',' * (len(inner) == 1)})"
            case "slice":
                return f"[{self.type(inner)}]"
            case "array":
                return f"[{self.type(inner['type'])}; {inner['len']}]"
            case "impl_trait":
                return f"impl {self.bounds(inner)}"
            case "borrowed_ref":
                lifetime = f"{inner['lifetime']} " if inner["lifetime"] else ""
                return f"&{lifetime}{'mut ' * inner['is_mutable']}{self.type(inner['type'])}"
        raise NotImplementedError(given)

    def returns(self, output):
        return f" -> {self.type(output)}" if output else ""

    def generics(self, generics):
        """The parameters as they are declared, and as they are passed on."""
        assert not generics["where_predicates"], generics
        declared, passed = [], []
        for parameter in generics["params"]:
            name, (kind, inner) = parameter["name"], only(parameter["kind"])
            if kind == "type":
                assert inner["is_synthetic"], parameter
            elif kind == "const":
                declared.append(f"const {name}: {self.type(inner['type'])}")
                passed.append(name)
            else:
                declared.append(name)
        return declared, passed

    def use(self, parameters, body, output="", generics=(), is_const=False):
        declared = f"<{', '.join(generics)}>" if generics else ""
        return f"used!({'const ' * is_const}fn f{declared}({', '.join(parameters)}){output} {{ {body} }});"

    def function(self, path, function, outer=()):
        declared, passed = self.generics(function["generics"])
        inputs, output = function["sig"]["inputs"], self.returns(function["sig"]["output"])
        names = ["this" if name == "self" else f"a{i}" for i, (name, _) in enumerate(inputs)]
        types = [self.type(given) for _, given in inputs]
        if inputs and inputs[0][0] == "self" and types[0].startswith("&"):
            # What a method lends is borrowed from `self` alone, which a free function has to spell out.
            lent = output.replace("&'static ", "\0").replace("&", "&'s ").replace("'_", "'s").replace("\0", "&'static ")
            if lent != output:
                declared, types[0], output = ["'s", *declared], "&'s " + types[0][1:], lent
        turbofish = f"::<{', '.join(passed)}>" if passed else ""
        call = f"{path}{turbofish}({', '.join(names)})"
        parameters = [f"{name}: {given}" for name, given in zip(names, types)]
        return self.use(parameters, call, output, [*outer, *declared], function["header"]["is_const"])

    def fields(self, path, shape, is_closed, lifetimes):
        """Reads each field of a struct or a variant, and builds it from its fields if users can."""
        kind, inner = only(shape)
        listed = inner["fields"] if isinstance(inner, dict) else inner or []
        is_closed &= None not in listed and not (isinstance(inner, dict) and inner["has_stripped_fields"])
        fields = [self.crate.item(identity) for identity in listed if identity is not None]
        fields = [(field["name"], self.type(field["inner"]["struct_field"])) for field in fields]
        if is_closed:
            parameters = [f"a{i}: {given}" for i, (_, given) in enumerate(fields)]
            if inner is None:
                built = path
            elif kind == "tuple":
                built = f"{path}({', '.join(f'a{i}' for i in range(len(fields)))})"
            else:
                built = f"{path} {{ {', '.join(f'{name}: a{i}' for i, (name, _) in enumerate(fields))} }}"
            yield self.use(parameters, built, f" -> {self.owner}", lifetimes)
            return
        for name, given in fields:
            body = f"if let {path} {{ {name}: field, .. }} = this {{ let _: &{given} = field; }}"
            yield self.use([f"this: &{self.owner}"], body, "", lifetimes)

    def variants(self, path, item, lifetimes):
        variants = [self.crate.item(identity) for identity in item["inner"]["enum"]["variants"]]
        arms = [f"{path}::{variant['name']} {{ .. }} => ()" for variant in variants]
        arms += ["_ => ()"] * (not is_closed(item))
        yield self.use([f"this: &{self.owner}"], f"match this {{ {', '.join(arms)} }}", "", lifetimes)
        for variant in variants:
            shape = variant["inner"]["variant"]["kind"]
            yield from self.fields(f"{path}::{variant['name']}", shape, is_closed(variant), lifetimes)

    def implementations(self, path, identities, lifetimes):
        for block in (self.crate.item(identity)["inner"]["impl"] for identity in identities):
            if block["trait"] is None:
                for member in map(self.crate.item, block["items"]):
                    yield self.value(f"{path}::{member['name']}", member, lifetimes)
            elif not (block["blanket_impl"] or block["is_negative"]):
                if self.crate.definition(block["trait"]["id"])[-1] not in UNSTABLE_TRAITS:
                    yield from self.implementation(block)

    def implementation(self, block):
        declared, _ = self.generics(block["generics"])
        implementor, trait = self.type(block["for"]), self.path(block["trait"])
        if declared:
            yield self.use([], f"fn has<T: {trait}>() {{}} has::<{implementor}>()", "", declared)
        else:
            yield f"implements!({implementor}: {trait});"
        for member in map(self.crate.item, block["items"]):
            if "assoc_type" in member["inner"]:
                given = self.type(member["inner"]["assoc_type"]["type"])
                yield self.use([f"it: <{implementor} as {trait}>::{member['name']}"], "it", f" -> {given}", declared)

    def value(self, path, item, lifetimes=()):
        kind, inner = only(item["inner"])
        if kind == "function":
            return self.function(path, inner, lifetimes)
        assert kind in ("constant", "assoc_const"), item
        return f"const _: {self.type(inner['type'])} = {path};"

    def lines(self):
        for path, identity in sorted(self.crate.borrowed):
            yield self.use([f"it: {path}"], "it", f" -> {self.named(identity)}")
        for path, identity in sorted(self.crate.own):
            item = self.crate.item(identity)
            kind, inner = only(item["inner"])
            yield ""
            if kind not in ("struct", "enum"):
                yield self.value(path, item)
                continue
            lifetimes, _ = self.generics(inner["generics"])
            self.owner = f"{path}<{', '.join(lifetimes)}>" if lifetimes else path
            if kind == "enum":
                yield from self.variants(path, item, lifetimes)
            else:
                yield from self.fields(path, inner["kind"], is_closed(item), lifetimes)
            yield from self.implementations(path, inner["impls"], lifetimes)


def is_closed(item):
    return "non_exhaustive" not in item["attrs"]


def main():
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    crates = [Crate(path) for path in sorted(Path(sys.argv[1]).glob("tdmas*.json"))]
    public_paths = {crate.definition(identity): path for crate in crates for path, identity in crate.own}
    for crate in crates:
        lines = [HEADING.format(crate.name, crate.doc["crate_version"]), *Writer(crate, public_paths).lines()]
        text = "\n".join(lines).replace("\n\n\n", "\n\n") + "\n"
        (Path(__file__).parent / "src" / f"of_{crate.name}.rs").write_text(text)
        print(f"{crate.name}: {len(crate.own) + len(crate.borrowed)} items")


if __name__ == "__main__":
    main()
