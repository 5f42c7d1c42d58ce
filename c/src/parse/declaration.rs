//! Declarations, definitions of functions, and initialisers.

use std::rc::Rc;

use super::{Parser, Role};
use crate::ast::{
    Declaration, Declared, Definition, Derived, Designator, Initialiser, StaticAssert, Storage,
};
use crate::token::Result;

impl Parser<'_> {
    pub(super) fn declaration(&mut self) -> Result<Declaration> {
        while self.eat("__extension__") {}
        if self.at("_Static_assert") {
            return Ok(Declaration::StaticAssert(self.static_assert()?));
        }
        let specifiers = self.specifiers()?;
        let role = if specifiers.storage == Storage::Typedef { Role::Type } else { Role::Value };
        let mut all = Vec::new();
        while !(all.is_empty() && self.at(";")) {
            let declarator = self.declarator()?;
            let Some(name) = &declarator.name else { return Err(self.peek().expected("a name")) };
            self.declare(name, role);
            if let Some(Derived::Function(parameters, _)) = declarator.derived.last()
                && all.is_empty()
                && self.at("{")
            {
                let body = self.scoped(|parser| {
                    let names = parameters.iter().filter_map(|it| it.declarator.name.as_ref());
                    names.for_each(|name| parser.declare(name, Role::Value));
                    parser.block()
                })?;
                return Ok(Declaration::Function(Rc::new(Definition {
                    specifiers,
                    declarator,
                    body,
                })));
            }
            let initialiser = if self.eat("=") { Some(Rc::new(self.initialiser()?)) } else { None };
            all.push(Declared { declarator, initialiser });
            if !self.eat(",") {
                break;
            }
        }
        self.expect(";")?;
        Ok(Declaration::Names(specifiers, all))
    }

    pub(super) fn static_assert(&mut self) -> Result<StaticAssert> {
        self.advance();
        self.expect("(")?;
        let condition = self.conditional()?;
        let strings = if self.eat(",") { self.strings()? } else { Vec::new() };
        self.expect(")")?;
        self.expect(";")?;
        Ok(StaticAssert { condition, message: strings.first().map(|first| first.text.clone()) })
    }

    pub(super) fn initialiser(&mut self) -> Result<Initialiser> {
        let start = self.peek().place;
        if !self.eat("{") {
            return self.assignment().map(Initialiser::Expr);
        }
        let items = self.nested(|parser| parser.list("}", Self::designated))?;
        Ok(Initialiser::List(items, self.since(start)))
    }

    fn designated(&mut self) -> Result<(Vec<Designator>, Initialiser)> {
        let mut designators = self.designators()?;
        if !designators.is_empty() {
            self.expect("=")?;
        } else if self.at_name() && self.ahead(1).is(":") {
            // GNU's old `member: value`.
            designators.push(Designator::Member(self.name()?));
            self.advance();
        }
        Ok((designators, self.initialiser()?))
    }

    pub(super) fn designators(&mut self) -> Result<Vec<Designator>> {
        let mut designators = Vec::new();
        loop {
            if self.eat(".") {
                designators.push(Designator::Member(self.name()?));
            } else if self.eat("[") {
                let first = self.conditional()?;
                let last = if self.eat("...") { Some(self.conditional()?) } else { None };
                self.expect("]")?;
                designators.push(Designator::Index(first, last));
            } else {
                return Ok(designators);
            }
        }
    }
}
