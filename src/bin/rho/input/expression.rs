//! Evaluates an expression exactly, by recursive descent.
//!
//! ```text
//! sum     = product { ("+" | "-") product }
//! product = power { ("*" | "/") power }
//! power   = [ "+" | "-" ] postfix [ ("^" | "**") power ]
//! postfix = ( literal | "(" sum ")" ) [ "!" | "#" ]
//! ```
//!
//! Only brackets recurse, so their limit bounds the stack.

use num_bigint::BigInt;

use super::MAX_NESTING;
use super::arithmetic::Arithmetic;
use super::characters::is_blank;
use super::literal::{self, Marks, starts_with_digit};
use super::refusal::Cause;

/// The value of `text`, whose characters are folded.
pub fn evaluate(text: &str, marks: Marks) -> Result<BigInt, Cause> {
    let mut parser = Parser { rest: text, marks, depth: 0, arithmetic: Arithmetic::default() };
    let value = parser.sum()?;
    parser.leftover().map_or(Ok(value), Err)
}

struct Parser<'a> {
    rest: &'a str,
    marks: Marks,
    depth: usize,
    arithmetic: Arithmetic,
}

impl Parser<'_> {
    fn sum(&mut self) -> Result<BigInt, Cause> {
        let mut value = self.product()?;
        loop {
            let term = if self.eat("+") {
                self.product()?
            } else if self.eat("-") {
                -self.product()?
            } else {
                return Ok(value);
            };
            value = self.arithmetic.add(value, term)?;
        }
    }

    fn product(&mut self) -> Result<BigInt, Cause> {
        let mut value = self.power()?;
        loop {
            let operation = if self.eat("*") {
                Arithmetic::multiply
            } else if self.eat("/") {
                Arithmetic::divide
            } else {
                return Ok(value);
            };
            let operand = self.power()?;
            value = operation(&mut self.arithmetic, value, operand)?;
        }
    }

    /// A tower is read upwards, and worked out from the top.
    fn power(&mut self) -> Result<BigInt, Cause> {
        let signed = |is_negated: bool, value: BigInt| if is_negated { -value } else { value };
        let mut bases = Vec::new();
        let mut value = loop {
            let is_negated = !self.eat("+") && self.eat("-");
            let operand = self.postfix()?;
            if !self.eat("^") && !self.eat("**") {
                break signed(is_negated, operand);
            }
            bases.push((is_negated, operand));
        };
        while let Some((is_negated, base)) = bases.pop() {
            value = signed(is_negated, self.arithmetic.power(base, &value)?);
        }
        Ok(value)
    }

    fn postfix(&mut self) -> Result<BigInt, Cause> {
        let value = self.operand()?;
        if self.eat("!!") {
            let product = ("n*(n-2)*...".to_owned(), "the double factorial");
            Err(Cause::Ambiguous(("(n!)!".to_owned(), "the factorial of a factorial"), product))
        } else if self.eat("!") {
            self.arithmetic.factorial(&value)
        } else if self.eat("#") {
            self.arithmetic.primorial(&value)
        } else {
            Ok(value)
        }
    }

    fn operand(&mut self) -> Result<BigInt, Cause> {
        if self.eat("(") {
            return self.bracketed();
        }
        match self.rest.chars().next() {
            Some('0'..='9') => literal::take(&mut self.rest, self.marks, &mut self.arithmetic),
            Some('.') if starts_with_digit(&self.rest[1..]) => Err(Cause::Fraction),
            Some(c) => Err(Cause::unexpected(c)),
            None => Err(Cause::MissingOperand),
        }
    }

    fn bracketed(&mut self) -> Result<BigInt, Cause> {
        if self.depth == MAX_NESTING {
            return Err(Cause::TooDeep);
        }
        self.depth += 1;
        let value = self.sum()?;
        self.depth -= 1;
        if self.eat(")") { Ok(value) } else { Err(self.leftover().unwrap_or(Cause::OpenBracket)) }
    }

    /// What is wrong with the text that follows a complete sum, if there is any.
    fn leftover(&self) -> Option<Cause> {
        self.rest.chars().next().map(|c| match c {
            '0'..='9' | '(' => Cause::MissingOperator,
            _ => Cause::unexpected(c),
        })
    }

    /// Skips blanks, and then `token` if it is next.
    fn eat(&mut self, token: &str) -> bool {
        self.rest = self.rest.trim_start_matches(is_blank);
        self.rest.strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }
}
