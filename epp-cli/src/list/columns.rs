//! The columns of `--csv` for infos. Scripts depend on their order, so add at the end.
//!
//! They are read from the reply's JSON, which is masked, and which has the same keys for a
//! registry's own kind of domain. Only `expires` and `code` are called like an option: an export
//! that is fed to `domain update` must not change a holder.

use serde_json::Value;

use crate::input::list::Names;
use crate::output::csv::{cell, day};
use crate::output::reply::MASK;

/// A heading, and how to get its cell from the object's data and the whole reply.
pub(super) type Column = (&'static str, fn(&Value, &Value) -> String);

pub(super) fn of(names: Names, is_transfer: bool) -> &'static [Column] {
    match names {
        _ if is_transfer => TRANSFER,
        Names::Domains => DOMAIN,
        Names::Hosts => HOST,
        Names::Ids => CONTACT,
    }
}

const STATUS: Column = ("status", |data, _| each(&data["status"], |status| cell(&status["s"])));
const REGISTRAR: Column = ("registrar", |data, _| cell(&data["clID"]));
const CREATED: Column = ("created", |data, _| day(&data["crDate"]));
const UPDATED: Column = ("updated", |data, _| day(&data["upDate"]));
const EXPIRES: Column = ("expires", |data, _| day(&data["exDate"]));
const ROID: Column = ("registry-id", |data, _| cell(&data["roid"]));
/// A masked one is left empty, or it would be sent back as the code.
const CODE: Column = ("code", |data, _| {
    let code = data["authInfo"]["pw"]["value"].as_str().or(data["authInfo"].as_str());
    code.filter(|code| *code != MASK).unwrap_or_default().to_owned()
});

const DOMAIN: &[Column] = &[
    EXPIRES,
    STATUS,
    ("holder", |data, _| cell(&data["registrant"])),
    ("admin-contacts", |data, _| contacts(data, "admin")),
    ("tech-contacts", |data, _| contacts(data, "tech")),
    ("billing-contacts", |data, _| contacts(data, "billing")),
    ("name-servers", |data, _| {
        cell(&data["ns"]["hostObj"]) + &each(&data["ns"]["hostAttr"], with_glue)
    }),
    ("ds-records", |_, reply| records(reply, "dsData", ["keyTag", "alg", "digestType", "digest"])),
    ("dnskey-records", |_, reply| {
        records(reply, "keyData", ["flags", "protocol", "alg", "pubKey"])
    }),
    ("grace-status", |_, reply| {
        each(&extension(reply, "rgp:infData")["rgpStatus"], |it| cell(&it["s"]))
    }),
    REGISTRAR,
    CREATED,
    UPDATED,
    ("transferred", |data, _| day(&data["trDate"])),
    ROID,
    CODE,
];

const CONTACT: &[Column] = &[
    ("full-name", |data, _| cell(&postal(data)["name"])),
    ("org", |data, _| cell(&postal(data)["org"])),
    ("street", |data, _| {
        items(&postal(data)["addr"]["street"]).map(cell).collect::<Vec<_>>().join(", ")
    }),
    ("postcode", |data, _| cell(&postal(data)["addr"]["pc"])),
    ("city", |data, _| cell(&postal(data)["addr"]["city"])),
    ("state", |data, _| cell(&postal(data)["addr"]["sp"])),
    ("country", |data, _| cell(&postal(data)["addr"]["cc"])),
    ("phone", |data, _| phone(&data["voice"])),
    ("fax", |data, _| phone(&data["fax"])),
    ("email", |data, _| cell(&data["email"])),
    STATUS,
    REGISTRAR,
    CREATED,
    UPDATED,
    ROID,
    CODE,
];

const HOST: &[Column] = &[
    ("addresses", |data, _| each(&data["addr"], |address| cell(&address["value"]))),
    STATUS,
    REGISTRAR,
    CREATED,
    UPDATED,
    ROID,
];

const TRANSFER: &[Column] = &[
    ("status", |data, _| cell(&data["trStatus"])),
    ("requested-by", |data, _| cell(&data["reID"])),
    ("request-date", |data, _| day(&data["reDate"])),
    ("acting-party", |data, _| cell(&data["acID"])),
    ("action-date", |data, _| day(&data["acDate"])),
    ("expires-after", |data, _| day(&data["exDate"])),
];

/// The typed data of a reply's JSON.
pub(super) fn data(reply: &Value) -> &Value {
    let mut elements = items(&reply["resData"]).filter_map(|it| it.as_object()?.values().next());
    elements.find(|element| element.is_object()).unwrap_or(&Value::Null)
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

fn each(list: &Value, text: impl Fn(&Value) -> String) -> String {
    items(list).map(text).collect::<Vec<_>>().join(" ")
}

fn extension<'a>(reply: &'a Value, name: &str) -> &'a Value {
    items(&reply["extension"]).find_map(|element| element.get(name)).unwrap_or(&Value::Null)
}

fn contacts(data: &Value, role: &str) -> String {
    let ids = items(&data["contact"]).filter(|it| it["type"] == role).map(|it| &it["value"]);
    ids.chain(items(&data[role])).map(cell).collect::<Vec<_>>().join(" ")
}

fn with_glue(host: &Value) -> String {
    match each(&host["hostAddr"], |address| cell(&address["value"])).replace(' ', ",") {
        glue if glue.is_empty() => cell(&host["hostName"]),
        glue => format!("{}={glue}", cell(&host["hostName"])),
    }
}

fn records(reply: &Value, kind: &str, fields: [&str; 4]) -> String {
    let records = items(&extension(reply, "secDNS:infData")["records"][kind]);
    let records = records.map(|record| fields.map(|field| cell(&record[field])).join(" "));
    records.collect::<Vec<_>>().join(" | ")
}

/// The local form of the address, if there are two.
fn postal(data: &Value) -> &Value {
    let forms = &data["postalInfo"];
    items(forms).find(|form| form["type"] == "loc").or(items(forms).next()).unwrap_or(forms)
}

fn phone(number: &Value) -> String {
    let extension = number["x"].as_str().map(|extension| format!("x{extension}"));
    cell(&number["value"]) + &extension.unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cli::{Cli, grammar};
    use crate::commands::OneCommand;
    use crate::list::cells::option_for;

    /// A new option with a column's name would act whenever our own output is given to `--from`.
    #[test]
    fn only_expires_and_code_are_called_like_options() {
        let (all, own) = (
            grammar::<Cli>(),
            <OneCommand as clap::Subcommand>::augment_subcommands(clap::Command::new("epp")),
        );
        let mut found = std::collections::BTreeSet::new();
        for (object, names) in
            [("domain", Names::Domains), ("host", Names::Hosts), ("contact", Names::Ids)]
        {
            let infos = [of(names, false), of(names, true)].concat();
            let headings: Vec<_> = infos.iter().map(|(heading, _)| *heading).collect();
            let verbs = all.find_subcommand(object).unwrap().get_subcommands();
            for verb in verbs.filter(|verb| verb.get_arguments().any(|it| it.get_id() == "list")) {
                let verb =
                    own.find_subcommand(object).unwrap().find_subcommand(verb.get_name()).unwrap();
                found.extend(headings.iter().copied().filter(|it| option_for(verb, it).is_some()));
            }
        }
        assert_eq!(Vec::from_iter(found), ["code", "expires"]);
    }
}
