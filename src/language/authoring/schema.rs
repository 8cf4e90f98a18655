//! A JSON Schema of the TOML syntax, from the keys that the reader knows.

use serde_json::{Map, Value, json};

use crate::language::elaborate::FORMAT;
use crate::language::syntax::toml::keys::{self, Key, Shape};
use crate::{Property, Status};

/// A JSON Schema (draft 7) for TOML specs, with which editors complete and check keys.
pub fn schema() -> Value {
    let repeated = |keys, inner: &str, own: Value| {
        let mut table = table(keys);
        table["anyOf"] = json!([{"required": [inner]}, own]);
        table
    };
    let named = json!([{"required": ["omega"]}, {"required": ["ω"]}]);
    let compared = json!([{"required": ["i", "j"], "properties": {"followers": {"maxItems": 2}, "relabel": {"maxItems": 2}}}, {"required": ["letters"]}]);
    let mut expectation = table(keys::EXPECTATION);
    expectation["required"] = json!(["value"]);
    let mut schema = json!({
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "mcfc spec",
        "description": "A multidimensional continued fraction algorithm: a graph, a Rauzy class or a piecewise map.",
        "definitions": {
            "node": repeated(keys::NODE, "node", json!({"required": ["followers"], "allOf": [{"anyOf": named}, {"anyOf": compared}]})),
            "case": repeated(keys::CASE, "case", json!({"oneOf": [{"required": ["step"]}, {"required": ["matrix"]}]})),
            "state": repeated(keys::STATE, "state", json!({"required": ["name"]})),
            "expectation": expectation,
        },
    });
    if let (Some(schema), Value::Object(root)) = (schema.as_object_mut(), table(keys::ROOT)) {
        schema.extend(root);
    }
    schema
}

fn table(keys: &[Key]) -> Value {
    let property = |key: &Key| {
        let mut schema = shape(key.shape);
        schema["description"] = key.meaning.into();
        (key.name.to_owned(), schema)
    };
    json!({"type": "object", "properties": keys.iter().map(property).collect::<Map<_, _>>(), "additionalProperties": false})
}

fn shape(shape_of: Shape) -> Value {
    let several = |item: Value| json!({"type": "array", "items": item, "minItems": 2});
    let tables =
        |name: &str| json!({"type": "array", "items": {"$ref": format!("#/definitions/{name}")}});
    let integer = json!({"type": ["integer", "string"]});
    match shape_of {
        Shape::Version => json!({"enum": [FORMAT]}),
        Shape::Text => json!({"type": "string"}),
        Shape::Flag => json!({"type": "boolean"}),
        Shape::Integer | Shape::Omega => integer,
        Shape::Value => json!({"type": ["number", "string"]}),
        Shape::Expressions => json!({"type": ["string", "array"], "items": shape(Shape::Value)}),
        Shape::Followers => several(
            json!({"type": ["integer", "string", "array"], "items": integer, "minItems": 3, "maxItems": 3}),
        ),
        Shape::Relabellings => several(shape(Shape::Expressions)),
        Shape::Params => json!({"type": "object", "additionalProperties": shape(Shape::Value)}),
        Shape::Definitions => {
            json!({"type": "object", "additionalProperties": {"type": ["number", "string", "array"]}})
        }
        Shape::Matrix => {
            several(json!({"type": ["string", "array"], "items": shape(Shape::Value)}))
        }
        Shape::States => tables("state"),
        Shape::Sweeps => {
            json!({"type": "object", "additionalProperties": shape(Shape::Expressions)})
        }
        Shape::Nodes => tables("node"),
        Shape::Cases => tables("case"),
        Shape::Expectations => {
            let either = |plain: Value| {
                let one = json!({"anyOf": [plain, {"$ref": "#/definitions/expectation"}]});
                json!({"anyOf": [one, {"type": "array", "items": one}]})
            };
            let statuses = Property::ALL
                .iter()
                .map(|property| (property.to_string(), either(json!({"enum": Status::ALL}))));
            let measures = ["nodes", "density", "warning", "approximation_exponent"]
                .map(|name| (name.to_owned(), either(shape(Shape::Value))));
            json!({"type": "object", "properties": statuses.chain(measures).collect::<Map<_, _>>(),
                "patternProperties": {"^(theta|ratio)[1-9][0-9]*$": either(shape(Shape::Value))}, "additionalProperties": false})
        }
    }
}
