//! Reads what follows the threads: `locations`, `filter` and the final condition.

use super::Cause;
use super::memory::Owner;
use super::parser::{Parsed, Parser};
use super::proposition::{Place, Proposition, Quantifier, Question};

impl Parser<'_> {
    pub(super) fn at_question(&self) -> bool {
        matches!(self.peek().text, "locations" | "filter" | "exists" | "forall" | "not")
    }

    pub(super) fn question(&mut self) -> Parsed<Question> {
        let (mut shown, mut filter) = (Vec::new(), None);
        loop {
            if self.eat("locations") {
                self.locations(&mut shown)?;
            } else if filter.is_none() && self.eat("filter") {
                filter = Some(self.proposition()?);
            } else if self.eat("regions") {
                self.regions()?;
            } else if !self.eat(";") {
                break;
            }
        }
        let (quantifier, condition) = match self.quantifier()? {
            Some(quantifier) => (quantifier, self.proposition()?),
            None => (Quantifier::Forall, Proposition::TRUE),
        };
        self.eat(";");
        if !self.at_end() {
            return Err(self.unexpected("the end of the test"));
        }
        condition.collect_places(&mut shown);
        shown.sort();
        shown.dedup();
        Ok(Question { shown, filter, quantifier, condition })
    }

    /// What stands between `<<` and `>>` at the end only tells herd how to draw.
    fn at_end(&self) -> bool {
        matches!(self.peek().text, "" | "<<")
    }

    fn quantifier(&mut self) -> Parsed<Option<Quantifier>> {
        if self.eat("~") || self.eat("not") {
            self.expect("exists").map(|()| Some(Quantifier::NotExists))
        } else if self.eat("exists") {
            Ok(Some(Quantifier::Exists))
        } else if self.eat("forall") {
            Ok(Some(Quantifier::Forall))
        } else if self.at_end() {
            Ok(None)
        } else {
            Err(self.unexpected("a thread, `locations`, `filter`, `exists`, `~exists` or `forall`"))
        }
    }

    /// `: x:global, y:local`. None of the models tells one region of memory from another.
    fn regions(&mut self) -> Parsed {
        self.expect(":")?;
        while self.ahead(1).text == ":" {
            self.name()?;
            self.expect(":")?;
            self.name()?;
            self.eat(",");
        }
        Ok(())
    }

    /// `[x; 0:r0; a[1]]`
    fn locations(&mut self, shown: &mut Vec<Place>) -> Parsed {
        self.expect("[")?;
        while !self.eat("]") {
            if !self.eat(";") && !self.eat(",") {
                shown.push(self.place()?);
                // A star says that the value is a pointer, which shows anyway.
                self.eat("*");
            }
        }
        Ok(())
    }

    fn proposition(&mut self) -> Parsed<Proposition> {
        self.series(["\\/", "||"], Proposition::Any, |parser| {
            parser.series(["/\\", "&&"], Proposition::All, Self::implication)
        })
    }

    fn series(
        &mut self,
        spellings: [&str; 2],
        join: fn(Vec<Proposition>) -> Proposition,
        part: fn(&mut Self) -> Parsed<Proposition>,
    ) -> Parsed<Proposition> {
        let mut parts = vec![part(self)?];
        while spellings.iter().any(|spelling| self.eat(spelling)) {
            parts.push(part(self)?);
        }
        Ok(if parts.len() == 1 { parts.remove(0) } else { join(parts) })
    }

    fn implication(&mut self) -> Parsed<Proposition> {
        let premise = self.nested(Self::literal)?;
        if !self.eat("=>") {
            return Ok(premise);
        }
        Ok(Proposition::Implies(Box::new(premise), Box::new(self.nested(Self::implication)?)))
    }

    fn literal(&mut self) -> Parsed<Proposition> {
        if self.eat("~") || self.eat("not") {
            Ok(Proposition::Not(Box::new(self.nested(Self::literal)?)))
        } else if self.eat("(") {
            let inner = self.proposition()?;
            self.expect(")").map(|()| inner)
        } else if self.eat("true") {
            Ok(Proposition::TRUE)
        } else if self.eat("false") {
            Ok(Proposition::FALSE)
        } else {
            self.comparison()
        }
    }

    fn comparison(&mut self) -> Parsed<Proposition> {
        let place = self.place()?;
        if self.eat("=") || self.eat("==") {
            self.equality(place)
        } else if self.eat("!=") || self.eat("<>") {
            Ok(Proposition::Not(Box::new(self.equality(place)?)))
        } else {
            Err(self.unexpected("`=` or `!=`"))
        }
    }

    fn equality(&mut self, place: Place) -> Parsed<Proposition> {
        if self.ahead(1).text == ":" || self.peek().text == "[" {
            return Ok(Proposition::Agree(place, self.place()?));
        }
        Ok(Proposition::Holds(place, self.constant()?))
    }

    fn place(&mut self) -> Parsed<Place> {
        if self.peek().is_number() || self.ahead(1).text == ":" {
            return self.register();
        }
        let token = self.variable_name()?;
        let (name, address) = (token.text.to_owned(), self.memory.address(token.text));
        let length = self.memory.cells(token.text).len() as i64;
        if !self.eat("[") {
            return match length {
                1 => Ok(Place::Variable { name, address }),
                _ => Err(token.unsupported("a final value for the whole array")),
            };
        }
        let index = self.natural()?;
        self.expect("]")?;
        if index >= length {
            return Err(token.error(Cause::OutsideArray(name)));
        }
        Ok(Place::Element { name, index, address: address + index })
    }

    fn register(&mut self) -> Parsed<Place> {
        let token = self.peek();
        let (number, name) = self.register_name()?;
        match self.threads.get(&number).map(|registers| (registers.owner, registers.find(name))) {
            Some((Owner::Thread(thread), slot)) => {
                Ok(Place::Register { number, name: name.to_owned(), thread, slot })
            }
            _ => Err(token.error(Cause::UnknownThread(number))),
        }
    }
}
