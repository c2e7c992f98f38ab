//! A client for each port type, with the types of its headers, faults and made-up bodies.

use super::content::Occurring;
use super::encoding::Encoding;
use super::ident::{self, Case, Names, WantedName};
use super::*;
use crate::schema::Origin;
use crate::schema::service::{self, Binding, InSession, Interface, Message, Part};
use crate::vocabulary::{Name, UNBOUNDED, Wildcard};

/// The client of a port type.
pub(crate) struct Client {
    /// It gives the client its name, and its other types their module.
    pub(crate) def: DefId,
    /// Each binding with the name of its constant, the default first.
    pub(crate) bindings: Vec<(String, Binding)>,
    /// The name of each constant, and the address in it.
    pub(crate) addresses: Vec<(String, String)>,
    pub(crate) operations: Vec<Operation>,
    pub(crate) server: Option<Server>,
    /// If its operations are callbacks, the client whose those are. `server` is then the trait that takes them.
    pub(crate) calls_back: Option<CallsBack>,
}

/// What ties the callbacks of a port type to its client.
#[derive(Clone, Copy)]
pub(crate) struct CallsBack {
    pub(crate) to: DefId,
    /// Services are generated, and so is the client with which they call back.
    pub(crate) is_generated: bool,
}

/// A method of a client.
pub(crate) struct Operation {
    pub(crate) name: Name,
    pub(crate) ident: String,
    pub(crate) docs: String,
    pub(crate) soap_action: String,
    pub(crate) addressing_action: String,
    pub(crate) reply_action: String,
    /// The element of each declared fault, and its action.
    pub(crate) fault_actions: Vec<(Name, String)>,
    pub(crate) is_rpc: bool,
    /// Whether the element of its request, and that of its reply, holds parameters.
    pub(crate) is_wrapped: [bool; 2],
    pub(crate) is_one_way: bool,
    pub(crate) session: Option<InSession>,
    pub(crate) request: Option<Field>,
    pub(crate) reply: Option<Field>,
    pub(crate) request_headers: Option<DefId>,
    pub(crate) reply_headers: Option<DefId>,
    pub(crate) faults: Option<DefId>,
    /// If either of its messages uses SOAP encoding.
    pub(crate) encoding: Option<Encoding>,
}

/// What an operation has beside its bodies.
#[derive(Clone, Copy)]
enum Extra {
    RequestHeaders,
    ReplyHeaders,
    Fault,
}

impl Extra {
    /// How the name of its type ends.
    fn label(self) -> &'static str {
        match self {
            Self::RequestHeaders => "RequestHeaders",
            Self::ReplyHeaders => "ReplyHeaders",
            Self::Fault => "Fault",
        }
    }

    fn elements(self, operation: &service::Operation) -> &[ElementId] {
        match self {
            Self::RequestHeaders => &operation.input.headers,
            Self::ReplyHeaders => operation
                .output
                .as_ref()
                .map_or(&[], |output| &output.headers),
            Self::Fault => &operation.faults,
        }
    }
}

impl Model {
    /// The callbacks of `client`, with the trait that takes them.
    pub(crate) fn callbacks_of(&self, client: &Client) -> Option<(&Client, &Server)> {
        let mut all = self.clients.iter();
        let callbacks: &Client =
            all.find(|own| own.calls_back.is_some_and(|own| own.to == client.def))?;
        Some((callbacks, callbacks.server.as_ref()?))
    }
}

impl Client {
    /// Whether it has a struct. Callbacks need one only in a service.
    pub(crate) fn is_generated(&self) -> bool {
        self.calls_back.is_none_or(|own| own.is_generated)
    }

    /// The trait of the service that it calls, if that is generated.
    pub(crate) fn service(&self) -> Option<&Server> {
        self.server.as_ref().filter(|_| self.calls_back.is_none())
    }

    /// A name for a method of dcs's own beside the operations, which keep theirs.
    pub(crate) fn free_name(&self, wanted: &str) -> String {
        let mut name: String = wanted.into();
        while self.operations.iter().any(|own| own.ident == name) {
            name.push('_');
        }
        name
    }
}

impl Operation {
    pub(super) fn defs(&self) -> impl Iterator<Item = DefId> {
        let bodies = self
            .request
            .iter()
            .chain(&self.reply)
            .filter_map(|body| body.ty.def());
        bodies
            .chain(self.request_headers)
            .chain(self.reply_headers)
            .chain(self.faults)
    }
}

/// Distinct identifiers for `labels`, apart from those in `names`.
fn idents<'l>(
    names: &mut Names,
    edition: Edition,
    labels: impl Iterator<Item = &'l str>,
    case: Case,
    ending: &str,
) -> Vec<String> {
    let wanted = |label: &str| WantedName {
        ident: ident::convert(label, case) + ending,
        priority: 0,
        suffix: "",
        stands: false,
    };
    let labels: Vec<&str> = labels.collect();
    let wanted_names: Vec<WantedName> = labels.iter().copied().map(wanted).collect();
    names.settle(&wanted_names, edition, |index| {
        vec![ident::exact(labels[index]) + ending]
    })
}

impl Builder<'_> {
    pub(super) fn clients(&mut self) {
        let interfaces = &self.schemas.interfaces;
        for (index, interface) in interfaces.iter().enumerate() {
            let is_first = interfaces[..index]
                .iter()
                .all(|earlier| earlier.name != interface.name);
            let label = interface
                .bindings
                .first()
                .filter(|_| !is_first)
                .map_or(&interface.name.local, |binding| &binding.name);
            let client = self.client(interface, label);
            self.model.clients.push(client);
        }
        // After all others, so that they take no name from those.
        for (index, interface) in interfaces.iter().enumerate() {
            if !interface.callbacks.is_empty() {
                let client: Client = self.callbacks(interface, self.model.clients[index].def);
                self.model.clients.push(client);
            }
        }
        self.finish_encoded_types();
    }

    fn client(&mut self, interface: &Interface, label: &str) -> Client {
        // As svcutil does, it drops the `I` of `ICalculator`.
        let is_word = |rest: &&str| {
            rest.starts_with(char::is_uppercase)
                && !rest.chars().nth(1).is_some_and(char::is_uppercase)
        };
        let label = format!(
            "{}Client",
            label.strip_prefix('I').filter(is_word).unwrap_or(label)
        );
        let def = self.model.add(Def {
            docs: interface.docs.clone(),
            ..Def::new(&interface.name.namespace, &label, Kind::Opaque)
        });

        self.model[def].naming.is_late = interface.bindings.iter().all(|binding| binding.is_late);

        let mut names = Names::default();
        names.reserve("new");
        let operations: Vec<Operation> =
            self.operations(def, interface, &interface.operations, &mut names);
        let mut client = Client {
            def,
            bindings: Vec::new(),
            addresses: Vec::new(),
            operations,
            server: self.config.servers.then(|| Server::new(interface)),
            calls_back: None,
        };
        for round in interface.bindings.chunk_by(|a, b| a.is_late == b.is_late) {
            let ports = || round.iter().flat_map(|binding| &binding.ports);
            let bindings = idents(
                &mut names,
                self.edition,
                round.iter().map(|binding| binding.name.as_str()),
                Case::Constant,
                "",
            );
            let addresses = idents(
                &mut names,
                self.edition,
                ports().map(|(port, _)| port.as_str()),
                Case::Constant,
                "_ADDRESS",
            );
            client
                .bindings
                .extend(bindings.into_iter().zip(round.iter().cloned()));
            client.addresses.extend(
                addresses
                    .into_iter()
                    .zip(ports().map(|(_, address)| address.clone())),
            );
        }
        client
    }

    fn callbacks(&mut self, interface: &Interface, to: DefId) -> Client {
        let stem: &str = self.model[to].naming.label.trim_end_matches("Client");
        let def = Def::new(
            &interface.name.namespace,
            &format!("{stem}CallbackClient"),
            Kind::Opaque,
        );
        let def: DefId = self.model.add(def);
        self.model[def].naming.is_late = true;
        Client {
            def,
            bindings: Vec::new(),
            addresses: Vec::new(),
            operations: self.operations(
                def,
                interface,
                &interface.callbacks,
                &mut Names::default(),
            ),
            server: Some(Server::default()),
            calls_back: Some(CallsBack {
                to,
                is_generated: self.config.servers,
            }),
        }
    }

    /// The methods of the client `def`, whose identifiers go into `names`.
    fn operations(
        &mut self,
        def: DefId,
        interface: &Interface,
        declared: &[service::Operation],
        names: &mut Names,
    ) -> Vec<Operation> {
        let methods = idents(
            names,
            self.edition,
            declared.iter().map(|operation| operation.name.as_str()),
            Case::Snake,
            "",
        );
        let request_headers = self.extras(def, declared, Extra::RequestHeaders);
        let reply_headers = self.extras(def, declared, Extra::ReplyHeaders);
        let faults = self.extras(def, declared, Extra::Fault);
        let operations =
            declared
                .iter()
                .zip(methods)
                .enumerate()
                .map(|(index, (operation, ident))| Operation {
                    name: Name::new(&interface.name.namespace, &operation.name),
                    ident,
                    docs: operation.docs.clone(),
                    soap_action: operation.soap_action.clone(),
                    addressing_action: operation.addressing_action.clone(),
                    reply_action: operation.reply_action.clone(),
                    fault_actions: self.fault_actions(operation),
                    is_rpc: operation.input.wrapper.is_some(),
                    is_wrapped: [Some(&operation.input), operation.output.as_ref()]
                        .map(|own| own.is_some_and(|own| self.is_wrapped(own))),
                    is_one_way: operation.output.is_none(),
                    session: operation.session,
                    request: self.body(def, &operation.name, &operation.input, true),
                    reply: operation
                        .output
                        .as_ref()
                        .and_then(|output| self.body(def, &operation.name, output, false)),
                    request_headers: request_headers[index],
                    reply_headers: reply_headers[index],
                    faults: faults[index],
                    encoding: self.encoding(operation),
                });
        operations.collect()
    }

    /// WCF gives the element around a message's parameters a type with no name.
    fn is_wrapped(&self, message: &Message) -> bool {
        match message.parts[..] {
            _ if message.wrapper.is_some() => true,
            [Part::Element(id)] => self.schemas[id]
                .ty
                .defined()
                .is_some_and(|ty| self.schemas[ty].origin != Origin::Named),
            _ => false,
        }
    }

    fn fault_actions(&self, operation: &service::Operation) -> Vec<(Name, String)> {
        let names = operation
            .faults
            .iter()
            .map(|&id| self.schemas[id].name.clone());
        names.zip(operation.fault_actions.iter().cloned()).collect()
    }

    /// Adds a type to the client's module.
    fn part_of(&mut self, client: DefId, label: &str, kind: Kind) -> DefId {
        let mut def = Def::new(&self.model[client].naming.namespace, label, kind);
        def.naming.parent = Some(client);
        self.model.add(def)
    }

    /// The type of each operation's headers or faults. Operations with the same share one, which
    /// is named after the first of them. The others have aliases of it, or it has no operation's name if it is the only one.
    fn extras(
        &mut self,
        client: DefId,
        operations: &[service::Operation],
        extra: Extra,
    ) -> Vec<Option<DefId>> {
        let sorted = |operation| {
            let mut set = extra.elements(operation).to_vec();
            set.sort();
            set
        };
        let sets: Vec<Vec<ElementId>> = operations.iter().map(sorted).collect();
        let is_only = sets
            .iter()
            .filter(|set| !set.is_empty())
            .collect::<std::collections::HashSet<_>>()
            .len()
            == 1;
        let names_each: bool = self.edition.names_extras_after_each_operation;
        let mut order: Vec<usize> = (0..operations.len())
            .filter(|&index| !sets[index].is_empty())
            .collect();
        if names_each {
            // The type itself is not to have the name of an operation that `only` leaves out.
            let namespace: &str = &self.model[client].naming.namespace;
            order.sort_by_key(|&index| {
                !self
                    .config
                    .mentions(&Name::new(namespace, &operations[index].name))
            });
        }
        let mut made: HashMap<&[ElementId], DefId> = HashMap::new();
        let mut types: Vec<Option<DefId>> = vec![None; operations.len()];
        for index in order {
            let operation: &service::Operation = &operations[index];
            let elements = extra.elements(operation).iter();
            let shared: Option<DefId> = made.get(&sets[index][..]).copied();
            let kind = if let Some(shared) = shared {
                if !names_each {
                    types[index] = Some(shared);
                    continue;
                }
                Kind::Alias(Field::new("", Ty::Def(shared), Wire::new(Term::Content)))
            } else if matches!(extra, Extra::Fault) {
                let variants = elements.map(|&id| self.required(id)).collect();
                Kind::Variants(Variants::new(Role::Choice, variants))
            } else {
                Kind::Struct(Struct::new(
                    elements.map(|&id| self.header(id)).collect(),
                    false,
                ))
            };
            let owner: &str = if is_only && !names_each {
                ""
            } else {
                &operation.name
            };
            let def: DefId = self.part_of(client, &format!("{owner}{}", extra.label()), kind);
            made.entry(&sets[index]).or_insert(def);
            types[index] = Some(def);
        }
        types
    }

    /// An element that is never nil.
    fn required(&mut self, id: ElementId) -> Field {
        let element = &self.schemas[id];
        let wire = Wire {
            is_nillable: false,
            ..self.element_wire(id).occurring(1, 1)
        };
        Field {
            docs: element.docs.clone(),
            ..Field::new(
                &element.name.local,
                self.place(element.ty, &element.home),
                wire,
            )
        }
    }

    fn header(&mut self, id: ElementId) -> Field {
        let required: Field = self.required(id);
        Field {
            ty: required.ty.optional(),
            wire: Wire {
                is_nillable: true,
                emit_default: false,
                ..required.wire.occurring(0, 1)
            },
            ..required
        }
    }

    fn body(
        &mut self,
        client: DefId,
        operation: &str,
        message: &Message,
        is_request: bool,
    ) -> Option<Field> {
        match (&message.wrapper, &message.parts[..]) {
            (None, []) => return None,
            (None, &[Part::Element(id)]) if is_request => return Some(self.required(id)),
            (None, &[Part::Element(id)]) => return Some(self.element_field(id, 1, 1)),
            _ => {}
        }
        let fields: Vec<Field> = message
            .parts
            .iter()
            .map(|part| self.message_part(part))
            .collect();
        let kind = Kind::Struct(Struct::new(
            fields,
            message.wrapper.is_some() && self.config.extension_data,
        ));
        let def = self.part_of(
            client,
            &format!(
                "{operation}{}",
                if is_request { "Request" } else { "Response" }
            ),
            kind,
        );
        if let Some(wrapper) = &message.wrapper {
            self.model[def].info = Info {
                name: wrapper.clone(),
                class: Class::Complex,
                is_anonymous: true,
                ..Info::default()
            };
        }
        Some(Field::new(
            "",
            Ty::Def(def),
            Wire::new(message.wrapper.clone().map_or(Term::Group, Term::Element)).occurring(1, 1),
        ))
    }

    fn message_part(&mut self, part: &Part) -> Field {
        match part {
            Part::Element(id) => self.element_field(*id, 1, 1),
            Part::Untyped => self.field(&Occurring {
                node: Node::Any(Wildcard::ANY),
                min: 0,
                max: UNBOUNDED,
            }),
            Part::Parameter(id) => {
                let element = &self.schemas[*id];
                // WSDL can't say that a part may be nil, but .NET sends a null as one.
                let ty = self.place(element.ty, "");
                let is_nillable = !self.is_value_type(&ty);
                let wire = Wire::new(Term::Element(element.name.clone()))
                    .occurring((!is_nillable).into(), 1);
                Field::new(
                    &element.name.local,
                    ty.optional_if(is_nillable),
                    Wire {
                        is_nillable,
                        ..wire
                    },
                )
            }
        }
    }
}
