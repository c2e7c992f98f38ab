//! Compares port types, bindings and operations.

use std::collections::{HashMap, VecDeque};

use super::{Comparison, Effect, Place, Travel};
use crate::schema::service::{Binding, Interface, Message, Operation, Policy};
use crate::schema::{ElementId, Schemas};

const REMOVED: Effect = Effect::NARROWS.and(Effect::RESHAPES);

fn bindings<'s>(
    schemas: &'s Schemas,
    port_type: Option<&str>,
) -> Vec<(&'s Interface, &'s Binding)> {
    let interfaces = schemas
        .interfaces
        .iter()
        .filter(|own| port_type.is_none_or(|name| own.name.local == name));
    interfaces
        .flat_map(|interface| {
            interface
                .bindings
                .iter()
                .map(move |binding| (interface, binding))
        })
        .collect()
}

/// The policies of a binding's single operations, by their names.
fn operation_policies(binding: &Binding) -> HashMap<&str, Vec<&Policy>> {
    let mut policies: HashMap<&str, Vec<&Policy>> = HashMap::new();
    for (name, policy) in &binding.operation_policies {
        policies.entry(name).or_default().push(policy);
    }
    policies
}

/// What a client must do to use a binding, for an operation that has these policies of its `own`.
fn demands(binding: &Binding, own: Option<&Vec<&Policy>>) -> String {
    let mut words: Vec<&str> = Vec::new();
    for policy in own.into_iter().flatten().copied().chain([&binding.policy]) {
        words.extend(policy.summary(binding.is_soap12));
        words.extend(
            policy
                .details()
                .into_iter()
                .map(|name| name.trim_start_matches("with_")),
        );
        words.extend(policy.signature.key_reference);
        words.extend(policy.unmet.iter().map(String::as_str));
    }
    words.sort_unstable();
    words.dedup();
    words.join(", ")
}

impl Comparison<'_> {
    pub(super) fn services(&mut self) {
        let (old, new) = (self.old, self.new);
        let mut matched: Vec<&Binding> = Vec::new();
        for (interface, binding) in bindings(old, None) {
            let place = Place::of(&interface.name);
            let mut rivals = bindings(new, Some(&interface.name.local));
            if rivals.is_empty() {
                // The port type may have been renamed, which the wire doesn't show.
                rivals = bindings(new, None);
                rivals.retain(|(own, _)| {
                    bindings(old, Some(&own.name.local)).is_empty()
                        && own
                            .operations
                            .iter()
                            .any(|a| interface.operations.iter().any(|b| a.name == b.name))
                });
            }
            let namesake = rivals.iter().find(|(_, own)| own.name == binding.name);
            let Some(&(new_interface, new_binding)) = namesake.or_else(|| {
                rivals
                    .iter()
                    .find(|(_, own)| demands(own, None) == demands(binding, None))
            }) else {
                self.note(
                    &place.join(&binding.name),
                    Travel::Requests,
                    REMOVED,
                    "the binding is removed",
                );
                continue;
            };
            matched.push(new_binding);
            if new_interface.name.local != interface.name.local {
                self.note(
                    &place,
                    Travel::Never,
                    Effect::RESHAPES,
                    format!("the port type is now named `{}`", new_interface.name.local),
                );
            }
            self.binding(&place.join(&binding.name), binding, new_binding);
            self.operations(&place, (interface, binding), (new_interface, new_binding));
            if binding.policy.is_net_tcp {
                self.callbacks(&place, &interface.callbacks, &new_interface.callbacks);
            }
        }
        for (interface, binding) in bindings(new, None) {
            if !matched.iter().any(|&own| std::ptr::eq(own, binding)) {
                self.note(
                    &Place::of(&interface.name).join(&binding.name),
                    Travel::Never,
                    Effect::NONE,
                    "the binding is new",
                );
            }
        }
    }

    fn binding(&mut self, place: &Place, old: &Binding, new: &Binding) {
        if old.name != new.name {
            self.note(
                place,
                Travel::Never,
                Effect::RESHAPES,
                format!("the binding is now named `{}`", new.name),
            );
        }
        let (before, now) = (demands(old, None), demands(new, None));
        if before != now {
            self.note(
                place,
                Travel::Both,
                Effect::BOTH,
                format!("it now uses {now}, and used {before}"),
            );
        }
        // An address is the caller's to give, and differs between copies of one service.
        for (port, _) in old.ports.iter().filter(|&port| !new.ports.contains(port)) {
            self.note(
                place,
                Travel::Never,
                Effect::NONE,
                format!("the port `{port}` has another address, or is gone"),
            );
        }
    }

    fn operations(
        &mut self,
        place: &Place,
        (old, old_binding): (&Interface, &Binding),
        (new, new_binding): (&Interface, &Binding),
    ) {
        let mut successors: HashMap<&str, VecDeque<&Operation>> = HashMap::new();
        for operation in &new.operations {
            successors
                .entry(&operation.name)
                .or_default()
                .push_back(operation);
        }
        let (old_policies, new_policies) = (
            operation_policies(old_binding),
            operation_policies(new_binding),
        );
        for operation in &old.operations {
            let name: &str = &operation.name;
            let place = place.join(name);
            // Overloads are paired in their order.
            let Some(successor) = successors.get_mut(name).and_then(VecDeque::pop_front) else {
                self.note(
                    &place,
                    Travel::Requests,
                    REMOVED,
                    "the operation is removed",
                );
                continue;
            };
            let action = |own: &'_ Operation| {
                if old_binding.policy.has_addressing || old_binding.policy.has_addressing_2004 {
                    own.addressing_action.clone()
                } else {
                    own.soap_action.clone()
                }
            };
            if action(operation) != action(successor) {
                let what = format!(
                    "the action is now {:?}, and was {:?}",
                    action(successor),
                    action(operation)
                );
                self.note(&place, Travel::Requests, Effect::NARROWS, what);
            }
            let now = demands(new_binding, new_policies.get(name));
            if demands(old_binding, None) == demands(new_binding, None)
                && demands(old_binding, old_policies.get(name)) != now
            {
                self.note(
                    &place,
                    Travel::Requests,
                    Effect::NARROWS,
                    format!("it now uses {now}"),
                );
            }
            self.operation(
                &place,
                [Travel::Requests, Travel::Replies],
                operation,
                successor,
            );
        }
        for operation in successors.into_values().flatten() {
            self.note(
                &place.join(&operation.name),
                Travel::Never,
                Effect::NONE,
                "the operation is new",
            );
        }
    }

    /// A callback goes the way of a reply, so one that is new is more than an old client takes.
    fn callbacks(&mut self, place: &Place, old: &[Operation], new: &[Operation]) {
        for callback in old {
            let place: Place = place.join(&callback.name);
            let Some(successor) = new.iter().find(|own| own.name == callback.name) else {
                self.note(&place, Travel::Replies, REMOVED, "the callback is removed");
                continue;
            };
            if callback.addressing_action != successor.addressing_action {
                let what = format!(
                    "the action is now {:?}, and was {:?}",
                    successor.addressing_action, callback.addressing_action
                );
                self.note(&place, Travel::Replies, Effect::BOTH, what);
            }
            self.operation(
                &place,
                [Travel::Replies, Travel::Requests],
                callback,
                successor,
            );
        }
        for callback in new
            .iter()
            .filter(|own| old.iter().all(|old| old.name != own.name))
        {
            self.note(
                &place.join(&callback.name),
                Travel::Replies,
                Effect::WIDENS,
                "the callback is new",
            );
        }
    }

    /// Its request goes the way `there`, and its reply the way `back`.
    fn operation(
        &mut self,
        place: &Place,
        [there, back]: [Travel; 2],
        old: &Operation,
        new: &Operation,
    ) {
        self.message(&place.join("request"), there, &old.input, &new.input);
        if old.session != new.session {
            self.note(
                place,
                Travel::Requests,
                Effect::NARROWS,
                "its part in a session has changed",
            );
        }
        match (&old.output, &new.output) {
            (Some(old), Some(new)) => self.message(&place.join("reply"), back, old, new),
            (Some(_), None) => self.note(place, back, Effect::ALL, "the operation is now one-way"),
            // The service would wait for an answer that an old client doesn't give.
            (None, Some(_)) if there == Travel::Replies => self.note(
                place,
                there,
                Effect::ALL,
                "the callback now wants an answer",
            ),
            (None, Some(_)) => self.note(
                place,
                Travel::Never,
                Effect::RESHAPES,
                "the operation now has a reply",
            ),
            (None, None) => {}
        }
        // A client takes any fault, declared or not.
        self.optional_elements(
            &place.join("fault"),
            back,
            Effect::RESHAPES,
            &old.faults,
            &new.faults,
        );
    }

    fn message(&mut self, place: &Place, travel: Travel, old: &Message, new: &Message) {
        let names = |schemas: &Schemas, message: &Message| {
            let parts = message
                .elements()
                .into_iter()
                .map(|id| schemas[id].name.to_string());
            // The name around an rpc reply means nothing.
            let wrapper = message.wrapper.iter().map(|name| {
                if travel == Travel::Replies {
                    "a wrapper".into()
                } else {
                    name.to_string()
                }
            });
            let encoding = message.is_encoded.then(|| "SOAP encoding".to_owned());
            wrapper
                .chain(parts)
                .chain(encoding)
                .collect::<Vec<String>>()
                .join(", ")
        };
        let (before, now) = (names(self.old, old), names(self.new, new));
        if before != now {
            self.note(
                place,
                travel,
                Effect::ALL,
                format!("the body now has [{now}], and had [{before}]"),
            );
        }
        for old_part in old.elements() {
            let name = &self.old[old_part].name;
            if let Some(new_part) = new
                .elements()
                .into_iter()
                .find(|&own| self.new[own].name.local == name.local)
            {
                let place = if self.old[old_part].is_global {
                    Place::of(name)
                } else {
                    place.join(&name.local)
                };
                self.element(&place, travel, old_part, new_part);
            }
        }
        self.optional_elements(
            &place.join("header"),
            travel,
            Effect::NONE,
            &old.headers,
            &new.headers,
        );
    }

    /// Compares headers or faults. A new one has the effect `added`.
    fn optional_elements(
        &mut self,
        place: &Place,
        travel: Travel,
        added: Effect,
        old: &[ElementId],
        new: &[ElementId],
    ) {
        let (before, now) = (self.old, self.new);
        for &id in old {
            let name = &before[id].name;
            match new.iter().find(|&&own| now[own].name == *name) {
                Some(&own) => self.element(&Place::of(name), travel, id, own),
                None => self.note(&place.join(&name.local), travel, REMOVED, "it is removed"),
            }
        }
        for &id in new
            .iter()
            .filter(|&&id| old.iter().all(|&own| before[own].name != now[id].name))
        {
            self.note(&place.join(&now[id].name.local), travel, added, "it is new");
        }
    }
}
