/// Makes a protocol inside a case, where symbolic parameters can live.
pub(super) trait Make<P>: Fn() -> P + Copy + Send + Sync + 'static {}

impl<P, F: Fn() -> P + Copy + Send + Sync + 'static> Make<P> for F {}
