//! XSD's regular expressions, against libxml2's verdicts.

use epp_tests::Xmllint;

use crate::scratch::Scratch;

const PATTERNS: &str = r"a|b| a* (ab)+ a?b? a{2} a{2,} a{0,2}b (a|ab)(c|bc)? ^a$ . .+ \. [.] [^a] [^a-c\d]+ [a-c]+
    [-a] [a-] [\--9] [a\-c] [a-z-[aeiou]]+ [^a-[b]] [\w-[\d]]+ [\^a] [a^] [\[\]] \d+ \D \w+ \W a\sb \S+ \i\c* \I \C
    \p{L}+ \p{Lu} \P{L} \p{Nd} \p{P} \p{Sc} \p{IsBasicLatin}+ \p{IsGreek} \P{IsBasicLatin} \p{IsLatin-1Supplement}
    \\ \| \{a\} \(\) [é-ü] 😀+ (\+[0-9]{1,3}\.[0-9]{1,14})? (\w|_){1,3}-\w{1,2} ((a|b)c?)*";
const TEXTS: &str = r",a,b,c,aa,aaa,ab,abab,aab,abc,bcd,^a$,^,$,.,-,_,:,[,\,|,{a},(),0,42,٣,A,é,É,λ,€,😀,a b,a1,1a,a_b-c,+41.123";

/// libxml2 reads no range that starts with an escape. And its names are those of XML 1.0's fourth
/// edition, where ours are the fifth's.
const KNOWN_DIFFERENCES: &str =
    r"[\--9]:. [\--9]:0 \i\c*:٣ \i\c*:€ \i\c*:😀 \I:٣ \I:€ \I:😀 \C:€ \C:😀";

#[test]
#[ignore = "needs xmllint, and runs rustc"]
fn they_match_what_xmllint_matches() {
    let (mut body, mut documents, mut cases) = (String::new(), Vec::new(), Vec::new());
    for (number, pattern) in PATTERNS.split_whitespace().enumerate() {
        body += &format!(
            r#"<element name="p{number}"><simpleType><restriction base="string">
               <pattern value="{pattern}"/></restriction></simpleType></element>"#
        );
        for text in TEXTS.split(',') {
            documents.push(format!(r#"<p{number} xmlns="urn:example:made">{text}</p{number}>"#));
            cases.push(format!("{pattern}:{text}"));
        }
    }
    let scratch = Scratch::new();
    let (schema, outcomes) = scratch.try_schema(&body, &documents);
    let invalid = Xmllint::default().with_schema(schema).errors(&documents);
    assert!((1..documents.len()).contains(&invalid.len()));

    let differ = (0..cases.len()).filter(|at| outcomes[*at].is_err() != invalid.contains_key(at));
    assert_eq!(
        differ.map(|at| cases[at].as_str()).collect::<Vec<_>>().join(" "),
        KNOWN_DIFFERENCES
    );
}
