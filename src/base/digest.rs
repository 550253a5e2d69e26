//! A digest that is the same on every machine and in every release: 64-bit FNV-1a.

pub struct Digest(u64);

impl Digest {
    pub fn new() -> Self {
        Self(0xcbf2_9ce4_8422_2325)
    }

    pub fn add(&mut self, bytes: impl IntoIterator<Item = u8>) {
        self.0 = bytes
            .into_iter()
            .fold(self.0, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3));
    }

    pub fn finish(self) -> String {
        format!("{:016x}", self.0)
    }
}

pub fn digest(bytes: impl IntoIterator<Item = u8>) -> String {
    let mut digest = Digest::new();
    digest.add(bytes);
    digest.finish()
}
