use crate::base::words::printable;
use crate::base::{Result, ensure};

/// A function of n, and how it is written.
pub struct Formula {
    pub text: String,
    pub at: Box<dyn Fn(f64) -> f64>,
}

impl Formula {
    pub fn new(text: impl Into<String>, at: impl Fn(f64) -> f64 + 'static) -> Self {
        Self { text: text.into(), at: Box::new(at) }
    }

    /// n^(a/b) · (log n)^(c/d)
    pub fn power_log([a, b]: [u32; 2], [c, d]: [u32; 2]) -> Self {
        let factor = |base: &str, top: u32, bottom: u32| match top {
            0 => None,
            _ if top == bottom => Some(base.trim_matches(['(', ')']).to_owned()),
            _ => Some(format!("{base}^({top}/{bottom})")),
        };
        let factors: Vec<_> = factor("n", a, b).into_iter().chain(factor("(log n)", c, d)).collect();
        let text = if factors.is_empty() { "1".into() } else { factors.join(" ") };
        Self::new(text, move |n| {
            n.powf(f64::from(a) / f64::from(b)) * n.ln().powf(f64::from(c) / f64::from(d))
        })
    }

    pub fn require_positive(&self, n: f64) -> Result<()> {
        ensure!(
            (f64::MIN_POSITIVE..=f64::MAX).contains(&(self.at)(n)),
            "the bound {} is not a positive number at n = {n}",
            printable(&self.text)
        );
        Ok(())
    }

    /// Reads `n`, numbers, `+ - * / ^`, `log`, `sqrt` and brackets. Factors that stand side by side are
    /// multiplied, as in `n log n`. An error points at the place.
    pub fn parse(text: &str) -> Result<Self> {
        ensure!(text.len() <= MAX_LENGTH, "a formula can have at most {MAX_LENGTH} characters");
        let mut reader = Reader { rest: text };
        let whole = reader.sum().and_then(|at| if reader.is_at_end() { Ok(at) } else { Err("an operator") });
        whole.map(|at| Self { text: text.trim().into(), at }).map_err(|wanted| {
            let column = text.chars().count() - reader.rest.chars().count();
            crate::base::Error::Input(format!(
                "the formula needs {wanted} here:\n  {}\n  {}^",
                printable(text),
                " ".repeat(column)
            ))
        })
    }
}

/// This also bounds the depth of the recursion.
const MAX_LENGTH: usize = 200;

type Function = Box<dyn Fn(f64) -> f64>;

/// Recursive descent. An error names what was wanted at the start of `rest`.
struct Reader<'a> {
    rest: &'a str,
}

fn combine(left: Function, operation: fn(f64, f64) -> f64, right: Function) -> Function {
    Box::new(move |n| operation(left(n), right(n)))
}

impl Reader<'_> {
    fn is_at_end(&self) -> bool {
        self.rest.trim().is_empty()
    }

    fn take(&mut self, token: &str) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn sum(&mut self) -> Result<Function, &'static str> {
        let mut sum = self.product()?;
        loop {
            sum = match () {
                () if self.take("+") => combine(sum, |a, b| a + b, self.product()?),
                () if self.take("-") => combine(sum, |a, b| a - b, self.product()?),
                () => return Ok(sum),
            };
        }
    }

    fn product(&mut self) -> Result<Function, &'static str> {
        let mut product = self.power()?;
        loop {
            product = match () {
                () if self.take("/") => combine(product, |a, b| a / b, self.power()?),
                () if self.take("*") || self.rest.starts_with(['n', 'l', 's', '(']) => {
                    combine(product, |a, b| a * b, self.power()?)
                }
                () => return Ok(product),
            };
        }
    }

    fn power(&mut self) -> Result<Function, &'static str> {
        if self.take("-") {
            return Ok(combine(Box::new(|_| 0.0), |a, b| a - b, self.power()?));
        }
        let base = self.atom()?;
        if !self.take("^") {
            return Ok(base);
        }
        // `n^1/2` is n/2 by the usual rules, but whoever writes it means a root.
        let after_number = self.rest.trim_start_matches(|c: char| c.is_ascii_digit() || " .-".contains(c));
        if after_number
            .strip_prefix('/')
            .is_some_and(|rest| rest.trim_start().starts_with(|c: char| c.is_ascii_digit()))
        {
            return Err("brackets, as in n^(1/2) or (n^2)/2,");
        }
        Ok(combine(base, f64::powf, self.power()?))
    }

    fn atom(&mut self) -> Result<Function, &'static str> {
        let logarithms =
            [("log2", f64::log2 as fn(f64) -> f64), ("log10", f64::log10), ("log", f64::ln), ("ln", f64::ln)];
        for (name, function) in logarithms.into_iter().chain([("sqrt", f64::sqrt as _)]) {
            if self.take(name) {
                if self.rest.starts_with(|c: char| c.is_ascii_digit()) {
                    return Err("a bracket or a space");
                }
                // So `log(n)^2` is the square of a logarithm, and `log n^2` the logarithm of a square.
                let argument =
                    if self.rest.trim_start().starts_with('(') { self.atom()? } else { self.power()? };
                return Ok(Box::new(move |n| function(argument(n))));
            }
        }
        if self.take("n") {
            return Ok(Box::new(|n| n));
        }
        if self.take("(") {
            let inner = self.sum()?;
            return if self.take(")") { Ok(inner) } else { Err("a closing bracket") };
        }
        let after = self.rest.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.' || c == 'e');
        let digits = &self.rest[..self.rest.len() - after.len()];
        let number: f64 = digits.parse().map_err(|_| "n, a number, log, sqrt or a bracket")?;
        self.rest = after;
        Ok(Box::new(move |_| number))
    }
}
