//! Elements, wildcards and the groups that hold them.

use xsd_parser::models::schema::MaxOccurs;
use xsd_parser::models::schema::xs::{
    self, BasicNamespaceListItemType, ElementTypeContent, FormChoiceType, GroupTypeContent,
    NamespaceListType,
};

use super::resolver::{Resolver, Syntax, doc_in, doc_of};
use super::site::Site;
use super::{Complex, Element, Namespaces, Occurs, Particle, Term, TypeId, Wildcard};
use crate::error::Result;

#[derive(Debug, Clone, Copy)]
pub(super) enum Compositor {
    Sequence,
    Choice,
    Reference,
}

fn occurs(site: &Site<'_>, min: usize, max: MaxOccurs) -> Result<Occurs> {
    let max = match max {
        MaxOccurs::Bounded(max) if min > max && max > 0 => {
            return Err(
                site.error(format!("minOccurs is {min}, but maxOccurs is {max}: raise maxOccurs"))
            );
        }
        MaxOccurs::Bounded(max) => u32::try_from(max).ok(),
        MaxOccurs::Unbounded => None,
    };
    Ok(Occurs { min: u32::try_from(min).unwrap_or(u32::MAX), max })
}

fn wildcard(site: &Site<'_>, any: &xs::Any) -> Result<Particle> {
    let site = &site.at(&any.id);
    if any.not_namespace.is_some() || any.not_q_name.is_some() {
        return Err(site.unsupported("XSD 1.1's `notNamespace` or `notQName`", "use `namespace`"));
    }
    let uri = |item: &BasicNamespaceListItemType| match item {
        BasicNamespaceListItemType::String(uri) if uri == "##targetNamespace" => {
            site.document.namespace.clone()
        }
        BasicNamespaceListItemType::String(uri) if uri == "##local" => String::new(),
        BasicNamespaceListItemType::String(uri) => uri.clone(),
        BasicNamespaceListItemType::TargetNamespace => site.document.namespace.clone(),
        BasicNamespaceListItemType::Local => String::new(),
    };
    let namespaces = match &any.namespace {
        None | Some(NamespaceListType::Any) => Namespaces::Any,
        Some(NamespaceListType::Other) => Namespaces::OtherThan(site.schema),
        Some(NamespaceListType::BasicNamespaceList(list)) => {
            let uris: Vec<_> = list.0.iter().map(uri).collect();
            if let Some(wrong) = uris.iter().find(|uri| uri.starts_with("##")) {
                return Err(site.error(format!(
                    "<any> can't list `{wrong}`: use ##any or ##other alone, or a list of URIs, \
                     ##targetNamespace and ##local"
                )));
            }
            Namespaces::OneOf(uris)
        }
    };
    let is_skipped = any.process_contents == xs::ProcessContentsType::Skip;
    let term = Term::Any(Wildcard::new(namespaces, is_skipped));
    Ok(Particle {
        doc: doc_of(&any.annotation),
        ..Particle::new(occurs(site, any.min_occurs, any.max_occurs)?, term)
    })
}

fn blocks_substitution(site: &Site<'_>, head: &xs::ElementType) -> bool {
    match head.block.as_ref().unwrap_or(&site.document.schema.block_default) {
        xs::BlockSetType::All => true,
        xs::BlockSetType::BlockSetItemList(blocked) => {
            blocked.0.contains(&xs::BlockSetItemType::Substitution)
        }
    }
}

impl<'a> Resolver<'a> {
    pub(super) fn resolve_all_groups(&mut self) -> Result<()> {
        for (site, group) in self.groups.by_name.values().cloned().collect::<Vec<_>>() {
            self.expanding(|resolver| resolver.group(&site, Compositor::Sequence, group))?;
        }
        for (site, group) in self.attribute_groups.by_name.values().cloned().collect::<Vec<_>>() {
            self.expanding(|resolver| {
                resolver.add_attribute_group(&site, &mut Complex::default(), group)
            })?;
        }
        for (site, attribute) in self.attributes.by_name.values().cloned().collect::<Vec<_>>() {
            self.attribute(&site, attribute, true)?;
        }
        Ok(())
    }

    pub(super) fn group(
        &mut self,
        site: &Site<'a>,
        compositor: Compositor,
        syntax: &'a xs::GroupType,
    ) -> Result<Particle> {
        let site = &site.at(&syntax.id);
        let (occurs, doc) = (
            occurs(site, syntax.min_occurs, syntax.max_occurs)?,
            doc_in!(syntax, GroupTypeContent),
        );
        let term = match compositor {
            Compositor::Sequence => Term::Sequence(self.parts(site, syntax)?),
            Compositor::Choice => Term::Choice(self.parts(site, syntax)?),
            Compositor::Reference => {
                let name = syntax
                    .ref_
                    .as_ref()
                    .ok_or_else(|| site.error("a <group> here needs a `ref`"))?;
                let (site, group) = self.groups.find(site, name)?;
                let inner = self.group(&site, Compositor::Sequence, group)?;
                return Ok(Particle {
                    occurs,
                    name: group.name.clone(),
                    doc: if doc.is_empty() { inner.doc } else { doc },
                    term: inner.term,
                });
            }
        };
        Ok(Particle { doc, ..Particle::new(occurs, term) })
    }

    fn parts(&mut self, site: &Site<'a>, group: &'a xs::GroupType) -> Result<Vec<Particle>> {
        self.count_parts(site, group.content.len())?;
        self.follow(site, |resolver| {
            let part = |content: &'a GroupTypeContent| match content {
                GroupTypeContent::Annotation(_) => None,
                GroupTypeContent::Element(element) => {
                    Some(resolver.element_particle(site, element))
                }
                GroupTypeContent::Any(any) => Some(wildcard(site, any)),
                GroupTypeContent::Sequence(group) | GroupTypeContent::All(group) => {
                    Some(resolver.group(site, Compositor::Sequence, group))
                }
                GroupTypeContent::Choice(group) => {
                    Some(resolver.group(site, Compositor::Choice, group))
                }
                GroupTypeContent::Group(group) => {
                    Some(resolver.group(site, Compositor::Reference, group))
                }
            };
            group.content.iter().filter_map(part).collect()
        })
    }

    fn element_particle(
        &mut self,
        site: &Site<'a>,
        syntax: &'a xs::ElementType,
    ) -> Result<Particle> {
        let site = &site.at(&syntax.id);
        let Some(name) = &syntax.ref_ else {
            let place = site.child(&site.name(syntax.name.as_ref(), "element")?);
            let element = self.element(&place, syntax, false)?;
            let occurs = occurs(&place, syntax.min_occurs, syntax.max_occurs)?;
            let doc = element.doc.clone();
            return Ok(Particle { doc, ..Particle::new(occurs, Term::Element(element)) });
        };
        if syntax.type_.is_some() {
            return Err(site.error("the element has both a `ref` and a `type`: keep one of them"));
        }
        let occurs = occurs(site, syntax.min_occurs, syntax.max_occurs)?;
        let doc = doc_in!(syntax, ElementTypeContent);
        let (head_site, head) = self.elements.find(site, name)?;
        let mut members = Vec::new();
        self.collect_substitutes(&head_site, head, &mut members)?;
        let is_closed = blocks_substitution(&head_site, head);
        if is_closed {
            members.truncate(usize::from(!head.abstract_));
        }
        let mut terms: Vec<_> = members.into_iter().map(Term::Element).collect();
        // An abstract head is there for other schemas to add members, which may not be at hand.
        let foreign = Wildcard {
            is_for_substitutes: true,
            ..Wildcard::new(Namespaces::OtherThan(head_site.schema), false)
        };
        terms.extend((head.abstract_ && !is_closed).then_some(Term::Any(foreign)));
        let term = match terms.len() {
            1 => terms.remove(0),
            _ => Term::Choice(
                terms.into_iter().map(|term| Particle::new(Occurs::ONCE, term)).collect(),
            ),
        };
        let name = head.name.as_deref().map(|name| {
            name.strip_prefix("abstract").filter(|rest| !rest.is_empty()).unwrap_or(name).to_owned()
        });
        Ok(Particle { occurs, term, name, doc })
    }

    /// The elements that may stand where `head` is referred to.
    fn collect_substitutes(
        &mut self,
        site: &Site<'a>,
        head: &'a xs::ElementType,
        members: &mut Vec<Element>,
    ) -> Result<()> {
        let element = self.element(site, head, true)?;
        let key = (element.namespace.clone(), element.name.clone());
        if !head.abstract_
            && members.iter().all(|member| (&member.namespace, &member.name) != (&key.0, &key.1))
        {
            members.push(element);
        }
        let names_head = |(site, element): &&(Site<'a>, &'a xs::ElementType)| {
            element
                .substitution_group
                .iter()
                .flat_map(|heads| &heads.0)
                .any(|name| site.expand(name) == key)
        };
        for (site, member) in
            self.elements.by_name.values().filter(names_head).cloned().collect::<Vec<_>>()
        {
            self.count_parts(&site, 1)?;
            self.follow(&site, |resolver| resolver.collect_substitutes(&site, member, members))?;
        }
        Ok(())
    }

    /// `site` is that of the element itself.
    pub(super) fn element(
        &mut self,
        site: &Site<'a>,
        syntax: &'a xs::ElementType,
        is_global: bool,
    ) -> Result<Element> {
        let name = site.name(syntax.name.as_ref(), "element")?;
        let doc = doc_in!(syntax, ElementTypeContent);
        let declared_type = self.element_type(site, syntax, &doc)?;
        let is_qualified = is_global
            || syntax.form.unwrap_or(site.document.schema.element_form_default)
                == FormChoiceType::Qualified;
        Ok(Element {
            namespace: if is_qualified { site.document.namespace.clone() } else { String::new() },
            name,
            type_id: self.fixed_to(site, declared_type, syntax.fixed.as_ref())?,
            declared_in: site.schema,
            is_global,
            is_nillable: syntax.nillable == Some(true),
            default: syntax.default.clone().or_else(|| syntax.fixed.clone()),
            doc,
        })
    }

    fn element_type(
        &mut self,
        site: &Site<'a>,
        syntax: &'a xs::ElementType,
        doc: &str,
    ) -> Result<TypeId> {
        let mut inline = Vec::new();
        for content in &syntax.content {
            match content {
                ElementTypeContent::SimpleType(syntax) => inline.push(Syntax::Simple(syntax)),
                ElementTypeContent::ComplexType(syntax) => inline.push(Syntax::Complex(syntax)),
                ElementTypeContent::Alternative(_) => {
                    return Err(
                        site.unsupported("XSD 1.1's <alternative>", "give the element one type")
                    );
                }
                _ => {}
            }
        }
        if inline.len() + usize::from(syntax.type_.is_some()) > 1 {
            return Err(site.error("the element has two types: keep one of them"));
        }
        let inline = inline.pop();
        let head = syntax.substitution_group.as_ref().and_then(|heads| heads.0.first());
        match (&syntax.type_, inline, head.map(|head| self.elements.find(site, head)).transpose()?)
        {
            (Some(name), ..) => self.named_type(site, name),
            (None, Some(inline), _) => Ok(self.anonymous_type(site, inline, doc)),
            (None, None, Some((head_site, head))) => {
                self.follow(site, |resolver| resolver.element_type(&head_site, head, doc))
            }
            (None, None, None) => Ok(self.built_in("anyType")),
        }
    }
}
