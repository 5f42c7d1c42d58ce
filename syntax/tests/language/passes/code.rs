//! Reads the kernel's code back as a tree, so that the explorer can run what is proved.

use palisade_kernel::gps::{self, Action, Code, GpsOp, Operator, Order};
use palisade_kernel::{Op, Term};
use palisade_program::tree::{
    Binary, Connective, Expr, Function, Kind, Operation, Ordering, Scalar, Statement, Unary,
    VariableId,
};
use palisade_source::Span;

pub(super) fn function(declared: &gps::Function, span: Span) -> Function {
    let mut function = Function::new(declared.symbol.name.clone(), span);
    function.parameters = declared.symbol.params.len();
    let mut scope = (0..function.parameters).map(|_| function.temporary(span)).collect();
    function.body = read(&declared.body, &mut function, &mut scope);
    function
}

fn read(term: &Term, function: &mut Function, scope: &mut Vec<VariableId>) -> Expr {
    let (Op::Gps(GpsOp::Code(code)), span) = (term.op(), function.span) else { panic!("{term:?}") };
    if let (Code::Let, [head, rest]) = (code, term.args()) {
        let (variable, head) = (function.temporary(span), read(head, function, scope));
        scope.push(variable);
        let rest = read(rest, function, scope);
        scope.pop();
        return Expr::block([Statement::Let(variable, head, span)], rest, span);
    }
    let mut parts: Vec<Expr> = term.args().iter().map(|part| read(part, function, scope)).collect();
    let mut next = || parts.remove(0);
    let logical = |connective, parts| Kind::Logical(connective, Box::new(parts)).at(span);
    match code {
        Code::Literal(number) => Expr::number(number.0.clone(), span),
        Code::Local(newer) => scope[scope.len() - 1 - *newer as usize].at(span),
        Code::Operator(Operator::Not) => {
            Expr::of(Operation::Unary(Unary::Not, Scalar::Integer), parts, span)
        }
        Code::Operator(Operator::And) => logical(Connective::And, [next(), next()]),
        Code::Operator(Operator::Or) => logical(Connective::Or, [next(), next()]),
        Code::Operator(operator) => Expr::binary(binary(*operator), [next(), next()], span),
        Code::Do(action) => Expr::of(operation(action), parts, span),
        Code::Seq => Expr::block([Statement::Do(next())], next(), span),
        Code::If => Expr::branch(next(), next(), next(), span),
        Code::Repeat => Expr::repeat(next(), span),
        Code::Fork => Kind::Fork(Box::new(next())).at(span),
        _ => panic!("{code:?} is not generated"),
    }
}

fn binary(operator: Operator) -> Binary {
    match operator {
        Operator::Add => Binary::Add,
        Operator::Sub => Binary::Subtract,
        Operator::Mul => Binary::Multiply,
        Operator::Div => Binary::Divide,
        Operator::Eq => Binary::Equal,
        Operator::Lt => Binary::Less,
        Operator::Le => Binary::LessOrEqual,
        Operator::BitAnd => Binary::And,
        Operator::BitOr => Binary::Or,
        Operator::BitXor => Binary::Xor,
        Operator::ShiftRight => Binary::ShiftRight,
        _ => panic!("{operator:?} is not generated"),
    }
}

fn operation(action: &Action) -> Operation {
    let ordering = |order: &Order| Ordering { order: *order, word: None };
    match action {
        Action::Alloc => Operation::Allocate(Scalar::Integer.into()),
        Action::Load(order) => Operation::Load(Scalar::Integer, ordering(order)),
        Action::Store(order) => Operation::Store(Scalar::Integer, ordering(order)),
        Action::Remainder => Operation::Binary(Binary::Remainder, Scalar::Integer),
        Action::Assert => Operation::Assert,
        Action::Call(function) => Operation::Call(function.name.clone()),
        _ => panic!("{action:?} is not generated"),
    }
}
