use spatial_pp_spec::Rational;

pub const LOG_N: &str = "log-n";
pub const BUFFER_FACTOR: &str = "buffer-factor";
pub const DEADLINE_FACTOR: &str = "deadline-factor";
pub const DEADLINE: &str = "deadline";
pub const TOLERANCE: &str = "tolerance";
pub(super) const ALL: [&str; 5] = [LOG_N, BUFFER_FACTOR, DEADLINE_FACTOR, DEADLINE, TOLERANCE];

/// `None` for a parameter that has no flag of its own.
pub fn place(name: &str) -> Option<usize> {
    ALL.iter().position(|&own| own == name)
}

/// What a message calls the parameter.
pub fn called(name: &str) -> String {
    if place(name).is_some() { format!("--{name}") } else { format!("the parameter {name}") }
}

pub fn argument(name: &str, value: &Rational) -> String {
    if place(name).is_some() { format!("--{name} {value}") } else { format!("--set {name}={value}") }
}

/// The parameter that says the same thing in another way.
pub fn excluded_by(name: &str) -> Option<&'static str> {
    [[DEADLINE, DEADLINE_FACTOR], [DEADLINE_FACTOR, DEADLINE]]
        .iter()
        .find(|[own, _]| *own == name)
        .map(|[_, other]| *other)
}
