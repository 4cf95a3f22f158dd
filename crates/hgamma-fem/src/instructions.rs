//! Which vector instructions the kernels use.

use std::sync::LazyLock;

use pulp::Arch;

/// The environment variable that names a narrower set than the processor's widest.
const VARIABLE: &str = "HGAMMA_SIMD";

static CHOSEN: LazyLock<Result<Instructions, String>> = LazyLock::new(|| {
    let (sets, wanted) = (
        Instructions::available(),
        std::env::var_os(VARIABLE).unwrap_or_default(),
    );
    let is_wanted =
        |set: &&Instructions| wanted.is_empty() || wanted.eq_ignore_ascii_case(set.name);
    sets.iter().find(is_wanted).copied().ok_or_else(|| {
        let names = Vec::from_iter(sets.iter().map(|set| set.name)).join(", ");
        format!(
            "{VARIABLE} is {wanted:?}, but this processor has only {names}; choose one, or unset it"
        )
    })
});

/// A set of vector instructions that this processor has.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
#[doc(hidden)]
pub struct Instructions {
    /// `avx512`, `avx2`, `neon` or `scalar`.
    pub name: &'static str,
    /// The proof that the processor has it.
    pub arch: Arch,
}

impl Instructions {
    /// All of them, the widest first.
    pub fn available() -> Vec<Self> {
        let sets = [
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            ("avx512", pulp::x86::V4::try_new().map(Arch::V4)),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            ("avx2", pulp::x86::V3::try_new().map(Arch::V3)),
            #[cfg(target_arch = "aarch64")]
            ("neon", pulp::aarch64::Neon::try_new().map(Arch::Neon)),
            ("scalar", Some(Arch::Scalar)),
        ];
        sets.into_iter()
            .filter_map(|(name, arch)| Some(Self { name, arch: arch? }))
            .collect()
    }

    /// The set that `HGAMMA_SIMD` names, or else the widest. The error says why that name is none.
    pub fn chosen() -> Result<Self, &'static str> {
        CHOSEN.as_ref().copied().map_err(String::as_str)
    }

    /// What kernels run on: the [chosen](Self::chosen) set, or the widest if the name is none.
    #[inline]
    pub fn in_use() -> Arch {
        Self::chosen().map_or_else(|_| Arch::new(), |set| set.arch)
    }
}
