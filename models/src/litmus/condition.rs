//! Reads what follows the threads: `locations`, `filter` and the final condition.

use super::Cause;
use super::memory::{Owner, Registers};
use super::parser::{Parsed, Parser};
use super::proposition::{Holder, Place, Proposition, Quantifier, Question};
use super::value::Type;

impl Parser<'_> {
    pub(super) fn at_question(&self) -> bool {
        let word = self.peek().text;
        matches!(word, "locations" | "filter" | "exists" | "forall" | "not" | "final")
            || word.eq_ignore_ascii_case("observed")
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
        let (quantifier, condition) = self.condition()?;
        self.eat(";");
        if self.eat("with") {
            self.expectations()?;
        }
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

    fn condition(&mut self) -> Parsed<(Quantifier, Proposition)> {
        if self.eat("observed") || self.eat("Observed") {
            return Ok((Quantifier::Exists, self.observations()?));
        }
        if self.peek().text == "(" {
            return Ok((Quantifier::Exists, self.literal()?));
        }
        Ok(match self.quantifier()? {
            Some(quantifier) => (quantifier, self.proposition()?),
            None => (Quantifier::Forall, Proposition::TRUE),
        })
    }

    /// `x=1; y=0; and x=2; y=1;`, which holds if one of the states does.
    fn observations(&mut self) -> Parsed<Proposition> {
        let mut states = Vec::new();
        loop {
            let mut parts = Vec::new();
            while !self.at_end() && !matches!(self.peek().text, "and" | "with" | ";") {
                parts.push(self.comparison()?);
                self.eat(";");
            }
            states.push(Proposition::All(parts));
            if !self.eat("and") {
                return Ok(Proposition::Any(states));
            }
        }
    }

    /// `tso: ~exists; default: exists`. What a test expects of each model changes no answer.
    fn expectations(&mut self) -> Parsed {
        while !self.at_end() {
            self.name()?;
            self.expect(":")?;
            self.quantifier()?;
            self.eat(";");
        }
        Ok(())
    }

    fn quantifier(&mut self) -> Parsed<Option<Quantifier>> {
        if self.eat("~") || self.eat("not") {
            self.expect("exists").map(|()| Some(Quantifier::NotExists))
        } else if self.eat("exists") || self.eat("final") {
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

    /// `[x; 0:r0; a[1]; p int*]`
    fn locations(&mut self, shown: &mut Vec<Place>) -> Parsed {
        self.expect("[")?;
        while !self.eat("]") {
            if !self.eat(";") && !self.eat(",") {
                shown.push(self.place()?);
                // herd7 goes by the type in the initial state, and ignores one that is given here.
                if self.peek().is_word() && matches!(self.ahead(1).text, ";" | "]" | "*") {
                    self.next();
                }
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
        if self.eat("*") || self.ahead(1).text == ":" || self.peek().text == "[" {
            return Ok(Proposition::Agree(place, self.place()?));
        }
        let token = self.peek();
        let values = if token.text == "{" { self.constants()? } else { vec![self.constant()?] };
        if values.len() != place.cells() {
            return Err(token.error(Cause::Cells(place.show())));
        }
        Ok(Proposition::Holds(place, values))
    }

    fn place(&mut self) -> Parsed<Place> {
        if self.peek().is_number() || self.ahead(1).text == ":" {
            return self.register();
        }
        let token = self.variable_name()?;
        let (name, address) = (token.text.to_owned(), self.memory.address(token.text));
        let holder = if self.peek().text == "[" {
            let index = self.index_into(token)?;
            Holder::Element { name, index, address: address + index }
        } else {
            let is_array = self.memory.arrays.contains(token.text);
            let length = is_array.then(|| self.memory.cells(token.text).len());
            Holder::Variable { name, address, length }
        };
        Ok(Place { holder, declared: *self.memory.types.get(token.text).unwrap_or(&Type::INT) })
    }

    fn register(&mut self) -> Parsed<Place> {
        let token = self.peek();
        let (number, name) = self.register_name()?;
        let Some(registers @ &Registers { owner: Owner::Thread(thread), .. }) =
            self.threads.get(&number)
        else {
            return Err(token.error(Cause::UnknownThread(number)));
        };
        let slot = registers.find(name);
        let holder = Holder::Register { number, name: name.to_owned(), thread, slot };
        Ok(Place { holder, declared: *registers.types.get(name).unwrap_or(&Type::INT) })
    }
}
