//! What replies mean, and above all when they don't mean "free".

use epp_client::das::{Answer, Error};

use crate::server::*;

async fn told(name: &str, sets: String) -> Result<Answer, Error> {
    Server::start(move |asked| vec![asked.reply(&sets)]).await.client().check(name).await
}

#[tokio::test]
async fn several_statuses_give_the_one_that_matters() {
    for (statuses, expected) in [
        ("<inactive/><redemptionPeriod/>", "redemptionPeriod"),
        ("<inactive/><delete/>", "delete"),
        (r#"<active/><delete disposition="prohibited"/>"#, "active"),
        ("<reserved/><policyNoncompliant/>", "policyNoncompliant"),
        ("<dispute/>", "other"),
        ("<free/>", "other"),
        ("", "other"),
    ] {
        let set = domain("a.fr", &format!("<status>{statuses}</status>"));
        assert_eq!(shown(&told("a.fr", set).await), expected, "{statuses}");
    }
}

#[tokio::test]
async fn details_and_dates_are_typed() {
    let rest = r#"<status><reserved><subStatus authority="fr">city</subStatus>
        <description language="en">A town</description></reserved><active/></status>
        <createdDateTime>2001-02-03T04:05:06</createdDateTime><novelty/>
        <expirationDateTime>2031-02-03T04:05:06+02:00</expirationDateTime>
        <lastDatabaseUpdateDateTime>2011-02-03T04:05:06</lastDatabaseUpdateDateTime>"#;
    let answer = told("Café.fr", domain("xn--caf-dma.fr", rest)).await.unwrap();
    assert_eq!((&*answer.name, &*answer.status.to_string()), ("Café.fr", "active"));
    assert!(!answer.is_free());
    assert_eq!(answer.sub_status.unwrap(), "city");
    assert_eq!(answer.description.unwrap(), "A town");
    assert_eq!(
        [answer.created, answer.updated, answer.expires].map(|date| date.unwrap().to_string()),
        ["2001-02-03T04:05:06Z", "2011-02-03T04:05:06Z", "2031-02-03T02:05:06Z"]
    );
    assert!(answer.deviations.iter().any(|it| it.to_string().contains("novelty")));
}

#[tokio::test]
async fn a_doubtful_result_is_never_free() {
    let set = |inner: &str| format!("<resultSet>{inner}</resultSet>");
    let referral = r#"<answer><entity authority="a" registryType="dchk1" entityClass="idn"
        entityName="a.fr" xmlns:i="urn:ietf:params:xml:ns:iris1" i:referentType="ANY"/></answer>"#;
    for sets in [
        String::new(),
        NOT_FOUND.repeat(2),
        set("<answer/>"),
        set("<answer/><nameNotFound/><limitExceeded/>"),
        set(r#"<answer><domain xmlns="urn:other"/></answer><nameNotFound/>"#),
        set(&format!("{referral}<nameNotFound/>")),
        domain("a.fr", "").replace("</answer>", "</answer><nameNotFound/>"),
        domain("b.fr", ""),
    ] {
        assert_fails(&told("a.fr", sets).await, true, "no usable answer");
    }
    let folded = told("straße.fr", domain("strasse.fr", "")).await;
    assert_fails(&folded, true, "asked about `xn--strae-oqa.fr`, and told about `strasse.fr`");
}

#[tokio::test]
async fn not_found_is_not_free_where_the_registry_would_not_know() {
    for (name, words) in [
        ("example.com", "outside this registry's zones"),
        ("example.sfr", "outside this registry's zones"),
        ("fr", "outside this registry's zones"),
        ("a@b.fr", "`a@b` can't be a label"),
        ("-a.fr", "`-a` can't be a label"),
    ] {
        assert_fails(&told(name, NOT_FOUND.into()).await, false, words);
    }
    assert!(told("example.yt", NOT_FOUND.into()).await.unwrap().is_free());
}

#[tokio::test]
async fn results_out_of_order_or_left_out_are_asked_for_again() {
    let faults: [fn(&mut Vec<String>); 2] = [|sets| sets.reverse(), |sets| sets.truncate(2)];
    for fault in faults {
        let server = Server::start(move |asked| {
            let mut sets = asked.sets();
            fault(&mut sets);
            vec![asked.reply(&sets.concat())]
        })
        .await;
        assert_truth(&server.client(), &names(8)).await;
    }
}

#[tokio::test]
async fn a_refusal_is_for_its_name_alone() {
    let sets = format!(
        r#"<resultSet><answer/><limitExceeded><explanation language="en">Slow down</explanation>
        </limitExceeded></resultSet>{NOT_FOUND}"#
    );
    let server = Server::start(move |asked| vec![asked.reply(&sets)]).await;
    let results = server.client().check_all(["a.fr", "b.fr"]).await;
    assert_fails(&results[0], false, "refused with `limitExceeded`: Slow down");
    assert_eq!(shown(&results[1]), "free");
}
