//! The comparison that the other tests lean on can fail.

use epp_tests::{assert_same, differences, unexcused};

fn paths(left: &str, right: &str) -> Vec<String> {
    differences(left, right).into_iter().map(|difference| difference.path).collect()
}

#[test]
fn each_kind_of_change_is_found() {
    for (left, right, path) in [
        ("<a/>", "<a><b/></a>", "/a/b"),
        ("<a><b/><b/></a>", "<a><b/></a>", "/a/b"),
        ("<a><b>x</b></a>", "<a><b>X</b></a>", "/a/b"),
        ("<a>x y</a>", "<a>xy</a>", "/a"),
        ("<a k=''/>", "<a/>", "/a/@k"),
        ("<a k='1'/>", "<a k='2'/>", "/a/@k"),
        ("<a>x<b/></a>", "<a><b/>x</a>", "/a"),
        ("<a>0100</a>", "<a>100</a>", "/a"),
        ("<a>100</a>", "<a>1</a>", "/a"),
        ("<a>+41.440</a>", "<a>+41.44</a>", "/a"),
        ("<a>true</a>", "<a>0</a>", "/a"),
        ("<a>2020-01-01T10:00:00Z</a>", "<a>2020-01-01T10:00:00</a>", "/a"),
        ("<a>2020-01-01T10:00:00Z</a>", "<a>2020-01-01T11:00:00+01:00</a>", "/a"),
    ] {
        assert_eq!(paths(left, right), [path], "{left} and {right}");
        assert_eq!(paths(right, left), [path], "{right} and {left}");
    }
    assert_eq!(paths("<a xmlns='urn:1'/>", "<a xmlns='urn:2'/>"), ["/a", "/a"]);
    assert_eq!(paths("<a><b>1</b><b>2</b></a>", "<a><b>2</b><b>1</b></a>"), ["/a/b", "/a/b"]);
}

#[test]
fn what_says_nothing_is_passed_over() {
    assert_same(
        "<a xmlns='urn:a' xmlns:i='http://www.w3.org/2001/XMLSchema-instance' i:type='t' k='true'>
           <b> x <!-- c --><![CDATA[<]]>&#121; </b><c>1.50</c><d>2020-01-01T10:00:00.0+00:00</d></a>",
        "<p:a xmlns:p='urn:a' k='1'><p:d>2020-01-01T10:00:00Z</p:d><p:c>1.5</p:c><p:b>x &lt;y</p:b></p:a>",
    );
}

#[test]
fn a_path_excuses_only_what_lies_under_it() {
    let (left, right) = ("<a k='1'><b><c>1</c></b><bb/></a>", "<a><b><c>2</c></b></a>");
    let left_over = |paths: &[&str]| -> Vec<_> {
        unexcused(left, right, paths).into_iter().map(|difference| difference.path).collect()
    };
    assert_eq!(left_over(&["/a/p:b"]), ["/a/@k", "/a/bb"]);
    assert_eq!(left_over(&["/a/@k", "/a/b/c/d", "/b", "/"]), ["/a/b/c", "/a/bb"]);
}

#[test]
#[should_panic(expected = r#"/a: "1" became "2""#)]
fn the_assertion_names_the_difference() {
    assert_same("<a>1</a>", "<a>2</a>");
}
