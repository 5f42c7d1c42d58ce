//! Commands for the interpreter: random ones, and those that terms stand for.

use std::rc::Rc;

use palisade_kernel::lrg::{Command as Node, LrgOp};
use palisade_kernel::{Op, Sort, Term};
use palisade_models::lrg::{Command, Expr, Kind, Operator};

use super::world::World;

impl World {
    /// A command that keeps to the values of the universe.
    pub(crate) fn random_command(&self, depth: u32) -> Command {
        let address = || Expr::Int(1 + self.below(2) as i64);
        let value = || {
            if self.below(4) == 0 {
                Expr::Variable("t".into())
            } else {
                Expr::Int(self.below(3) as i64)
            }
        };
        let inner = || Rc::new(self.random_command(depth - 1));
        let kind = match self.below(if depth == 0 { 8 } else { 19 }) {
            0 => Kind::Block(Vec::new()),
            1 => Kind::Assign("t".into(), value()),
            2 => Kind::Load("t".into(), address()),
            3 => Kind::Cons("t".into(), vec![value()]),
            4 => Kind::Dispose(address()),
            5..=7 => Kind::Store(address(), value()),
            8 | 9 => {
                Kind::Block(vec![self.random_command(depth - 1), self.random_command(depth - 1)])
            }
            10 => Kind::If(value(), inner(), inner()),
            11 => Kind::While(value(), inner()),
            12 => Kind::Par(inner(), inner()),
            13 | 14 => Kind::Local("t".into(), inner()),
            15 => Kind::Release("t".into()),
            _ => Kind::Atomic(Expr::Int(1), inner()),
        };
        Command { line: 0, kind }
    }

    pub(crate) fn command(&self, term: &Term) -> Command {
        let value = |term| self.expression(term);
        let inner = |term| Rc::new(self.command(term));
        let kind = match term.shape() {
            (Op::Named(symbol), []) => return self.named_command(&symbol.name),
            (Op::Lrg(LrgOp::Read(name)), [body]) => {
                Kind::Bind(vec![Expr::Variable(name.clone())], inner(&body.args()[0]))
            }
            (Op::Lrg(LrgOp::Command(node)), args) => match (node, args) {
                (Node::Skip | Node::Seq, _) => {
                    Kind::Block(args.iter().map(|arg| self.command(arg)).collect())
                }
                (Node::Assign(name), [a]) => Kind::Assign(name.clone(), value(a)),
                (Node::Load(name), [a]) => Kind::Load(name.clone(), value(a)),
                (Node::Store, [a, b]) => Kind::Store(value(a), value(b)),
                (Node::Cons(name), _) => Kind::Cons(name.clone(), args.iter().map(value).collect()),
                (Node::Dispose, [a]) => Kind::Dispose(value(a)),
                (Node::If, [guard, a, b]) => Kind::If(value(guard), inner(a), inner(b)),
                (Node::While, [guard, a]) => Kind::While(value(guard), inner(a)),
                (Node::Local(name), [a]) => Kind::Local(name.clone(), inner(a)),
                (Node::Release(name), _) => Kind::Release(name.clone()),
                (Node::Par, [a, b]) => Kind::Par(inner(a), inner(b)),
                (Node::Atomic, [guard, a]) => Kind::Atomic(value(guard), inner(a)),
                _ => panic!("not a command: {term:?}"),
            },
            _ => panic!("not a command: {term:?}"),
        };
        Command { line: 0, kind }
    }

    fn expression(&self, term: &Term) -> Expr {
        let apply = |operator| {
            Expr::Chain(operator, term.args().iter().map(|arg| self.expression(arg)).collect())
        };
        match term.op() {
            Op::Lrg(LrgOp::Read(name)) => {
                let variable = Term::variable(0, name, Sort::Int).unwrap();
                self.expression(&term.args()[0].at(&variable).unwrap())
            }
            Op::Variable(variable) if matches!(&*variable.name, "t" | "u") => {
                Expr::Variable(variable.name.clone())
            }
            Op::Bound(0, _) => Expr::Bound(0),
            Op::Eq => apply(Operator::Equal),
            Op::Lt => apply(Operator::Less),
            _ if *term.sort() == Sort::Bool => Expr::Int(self.holds(term).into()),
            _ => Expr::Int(self.integer(term)),
        }
    }
}
