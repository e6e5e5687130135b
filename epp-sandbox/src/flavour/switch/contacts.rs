//! SWITCH's rules for contacts.

use epp_types::contact::{self, PostalForm};
use epp_types::epp::ResultCode as Code;

use super::{DATA_POLICY, POLICY, is_in_character_set};
use crate::registry::{Call, Outcome, Refusal, Registry, ensure};

/// The 249 codes that ISO 3166-1 assigns.
const COUNTRIES: &str = "\
    AD AE AF AG AI AL AM AO AQ AR AS AT AU AW AX AZ BA BB BD BE BF BG BH BI BJ BL BM BN BO BQ BR \
    BS BT BV BW BY BZ CA CC CD CF CG CH CI CK CL CM CN CO CR CU CV CW CX CY CZ DE DJ DK DM DO DZ \
    EC EE EG EH ER ES ET FI FJ FK FM FO FR GA GB GD GE GF GG GH GI GL GM GN GP GQ GR GS GT GU GW \
    GY HK HM HN HR HT HU ID IE IL IM IN IO IQ IR IS IT JE JM JO JP KE KG KH KI KM KN KP KR KW KY \
    KZ LA LB LC LI LK LR LS LT LU LV LY MA MC MD ME MF MG MH MK ML MM MN MO MP MQ MR MS MT MU MV \
    MW MX MY MZ NA NC NE NF NG NI NL NO NP NR NU NZ OM PA PE PF PG PH PK PL PM PN PR PS PT PW PY \
    QA RE RO RS RU RW SA SB SC SD SE SG SH SI SJ SK SL SM SN SO SR SS ST SV SX SY SZ TC TD TF TG \
    TH TJ TK TL TM TN TO TR TT TV TW TZ UA UG UM US UY UZ VA VC VE VG VI VN VU WF WS YE YT ZA ZM \
    ZW";

pub(super) fn command(registry: &mut Registry, call: &mut Call) -> Outcome {
    // An `int` address beside a `loc` one is ignored, and so is any transfer code.
    let has_loc = call.postal_info().iter().any(|info| *info.form == PostalForm::Loc);
    let is_kept = |form: &PostalForm| !has_loc || *form == PostalForm::Loc;
    if let Some(create) = call.get_mut::<contact::Create>() {
        create.postal_info.retain(|info| is_kept(&info.r#type));
        create.auth_info = "".into();
        let is_allowed = |c: char| c.is_ascii_uppercase() || c.is_ascii_digit() || c == '-';
        let fits = create.id.chars().all(is_allowed) && create.id.contains(char::is_uppercase);
        ensure!(fits, POLICY, "an id is capitals, digits and hyphens, with at least one capital");
    } else if let Some(change) = call.get_mut::<contact::Update>().and_then(|it| it.chg.as_mut()) {
        change.postal_info.retain(|info| is_kept(&info.r#type));
        change.auth_info = None;
    }
    check(call)?;
    if let Some(info) = call.get::<contact::Info>() {
        check_domain_code(registry, info)?;
    }
    let mut answer = registry.carry_out(call).map_err(|refusal| match refusal.code {
        Code::INVALID_AUTH_INFO => Refusal { code: Code::AUTHORIZATION_ERROR, ..refusal },
        _ => refusal,
    })?;
    if let Some(data) = answer.data_mut::<contact::InfData>() {
        (data.up_id, data.up_date) = (None, None);
    }
    Ok(answer)
}

fn check(call: &Call) -> Result<(), Refusal> {
    ensure!(call.disclose().is_none(), DATA_POLICY, "<disclose> isn't served");
    for info in call.postal_info() {
        ensure!(*info.form == PostalForm::Loc, POLICY, "a <postalInfo> must be of type loc");
        let mut lines: Vec<&str> = [info.name, info.org].into_iter().flatten().collect();
        if let Some(addr) = info.addr {
            let has_street = addr.street.iter().any(|line| !line.is_empty());
            ensure!(has_street, Code::PARAMETER_MISSING, "an address needs a street");
            ensure!(addr.city.chars().count() <= 30, POLICY, "a city has at most 30 characters");
            let is_country = COUNTRIES.split(' ').any(|code| code.eq_ignore_ascii_case(&addr.cc));
            ensure!(is_country, POLICY, "{} is no country of ISO 3166", addr.cc);
            lines.extend(
                addr.street
                    .iter()
                    .chain([&addr.city])
                    .chain(&addr.sp)
                    .chain(&addr.pc)
                    .map(String::as_str),
            );
        }
        for c in lines.concat().chars() {
            ensure!(
                is_in_character_set(c),
                POLICY,
                "{c:?} is outside the registry's character set"
            );
        }
    }
    Ok(())
}

/// Another registrar's contact is shown for the code of a domain that uses it, unless that is deleted.
fn check_domain_code(registry: &Registry, info: &contact::Info) -> Result<(), Refusal> {
    if let Some(roid) = info.auth_info.as_ref().and_then(|it| it.as_pw()?.roid.as_ref()) {
        let deleted =
            registry.domains.values().any(|it| it.common.roid == *roid && it.is_deleted());
        ensure!(!deleted, Code::AUTHORIZATION_ERROR, "the domain {roid} is in redemption");
    }
    Ok(())
}
