//! The same programs in Spin's language.

use palisade_models::threads::{Expr, Kind, Operator, Program, Statement};

/// `program`, with a last process that asserts the postcondition once the others have ended.
///
/// The locals of a lone thread are made global, so that `ensures` can see them.
pub(crate) fn model(program: &Program) -> String {
    let (mut text, mut threads) = (String::from("int ended = 0;\n"), 0);
    let declarations = |owner| {
        let is_global = |at: Option<usize>| at.is_none_or(|at| program.groups[at].copies == 1);
        let all = program.variables.iter().enumerate();
        let own = all.filter(|(_, v)| v.owner.filter(|_| !is_global(v.owner)) == owner);
        let first = |first: &Option<Expr>| expression(first.as_ref().expect("a first value"));
        own.map(|(index, v)| format!("int v{index} = {};\n", first(&v.first))).collect::<String>()
    };
    text += &declarations(None);
    for (index, group) in program.groups.iter().enumerate() {
        let (copies, locals, body) = (group.copies, declarations(Some(index)), block(&group.body));
        text += &format!("active [{copies}] proctype t{index}() {{\n{locals}{body}; ended++ }}\n");
        threads += copies;
    }
    let ensures = expression(&program.ensures);
    text + &format!("active proctype last() {{ ended == {threads}; assert({ensures}) }}\n")
}

fn block(statements: &[Statement]) -> String {
    let parts: Vec<String> = statements.iter().map(|it| statement(&it.kind)).collect();
    if parts.is_empty() { "skip".to_owned() } else { parts.join(";\n") }
}

fn statement(kind: &Kind) -> String {
    match kind {
        Kind::Assign(target, value, _) => format!("v{target} = {}", expression(value)),
        Kind::Await(test) => expression(test),
        Kind::Assert(test) => format!("assert({})", expression(test)),
        Kind::Fence => "skip".to_owned(),
        Kind::Atomic(body) => format!("atomic {{ {} }}", block(body)),
        Kind::If(test, then, otherwise) => {
            format!(
                "if :: {} -> {} :: else -> {} fi",
                expression(test),
                block(then),
                block(otherwise)
            )
        }
        Kind::While(test, body) => {
            format!("do :: {} -> {} :: else -> break od", expression(test), block(body))
        }
        Kind::Scope(_) | Kind::Break(_) => unimplemented!("no benchmark has {kind:?}"),
    }
}

fn expression(expr: &Expr) -> String {
    let (operator, operands) = match expr {
        Expr::Int(value) => return format!("({value})"),
        Expr::Variable(index) => return format!("v{index}"),
        Expr::Chain(operator, operands) => (operator, operands),
        Expr::Tid | Expr::If(_) | Expr::Any(_) => unimplemented!("no benchmark has {expr:?}"),
    };
    let sign = match operator {
        Operator::Add => " + ",
        Operator::Subtract => " - ",
        // The benchmarks take the least and the greatest only of conditions.
        Operator::Min => " && ",
        Operator::Max => " || ",
        Operator::Equal => " == ",
        Operator::Less => " < ",
        Operator::LessOrEqual => " <= ",
        _ => unimplemented!("no benchmark has {operator:?}"),
    };
    format!("({})", operands.iter().map(expression).collect::<Vec<_>>().join(sign))
}
