//! Arithmetic on eight numbers at once, in the widest vector instructions that the processor has.
//!
//! The instructions are spelt out through pulp, as the compiler does not find them reliably. The
//! count is eight on every processor, so that sums are taken in the same order on all of them.

use std::ops::{Add, AddAssign, Div, Mul, Sub};

#[doc(hidden)]
pub use pulp;
pub use pulp::Simd;
use pulp::bytemuck::{bytes_of, cast_slice, cast_slice_mut, pod_read_unaligned};

/// How many numbers are worked on at once.
pub const LANES: usize = 8;

/// Evaluates a closure-like body, compiled once for each instruction set, with a token for the one
/// [in use](crate::Instructions::in_use). Only code that is inlined into the body gets to use that set, hence the
/// `#[inline(always)]` on all that kernels call.
#[macro_export]
macro_rules! vectorised {
    (|$simd:pat_param| $body:expr) => {
        match $crate::Instructions::in_use() {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            $crate::lanes::pulp::Arch::V4(token) => $crate::vectorised!(token, |$simd| $body),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            $crate::lanes::pulp::Arch::V3(token) => $crate::vectorised!(token, |$simd| $body),
            #[cfg(target_arch = "aarch64")]
            $crate::lanes::pulp::Arch::Neon(token) => $crate::vectorised!(token, |$simd| $body),
            _ => $crate::vectorised!($crate::lanes::pulp::Scalar::new(), |$simd| $body),
        }
    };
    ($token:expr, |$simd:pat_param| $body:expr) => {{
        let (token, $simd) = ($token, $token);
        $crate::lanes::pulp::Simd::vectorize(
            token,
            $crate::lanes::once(
                #[inline(always)]
                || $body,
            ),
        )
    }};
}

/// Makes a closure one that is called only once. Any other would be called through a shim, which may
/// stay out of line, where each vector instruction becomes a call.
#[doc(hidden)]
#[inline(always)]
pub fn once<R, F: FnOnce() -> R>(body: F) -> F {
    body
}

/// Eight numbers in memory, on one cache line.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
#[doc(hidden)]
pub struct Block(pub [f64; LANES]);

/// Eight numbers in registers. A kernel that would run out of registers takes fewer at a time, down
/// to as many as one holds.
#[derive(Clone, Copy)]
pub struct Lanes<S, const N: usize = LANES> {
    simd: S,
    /// The number in each lane.
    pub values: [f64; N],
}

/// What lanes can be combined with: other lanes, a block, the start of a slice, or one number for all.
pub trait Operand: Copy {
    /// The first `N` lanes of this, in the instruction set of `simd`.
    fn first_lanes<S: Simd, const N: usize>(self, simd: S) -> Lanes<S, N>;

    /// All eight.
    #[inline(always)]
    fn lanes<S: Simd>(self, simd: S) -> Lanes<S> {
        self.first_lanes(simd)
    }
}

impl Operand for f64 {
    #[inline(always)]
    fn first_lanes<S: Simd, const N: usize>(self, simd: S) -> Lanes<S, N> {
        Lanes::build(
            simd,
            #[inline(always)]
            |_| simd.splat_f64s(self),
        )
    }
}

impl Operand for &[f64] {
    #[inline(always)]
    fn first_lanes<S: Simd, const N: usize>(self, simd: S) -> Lanes<S, N> {
        let source = &self[..N];
        Lanes::build(
            simd,
            #[inline(always)]
            |i| pod_read_unaligned(cast_slice(&source[i..][..S::F64_LANES])),
        )
    }
}

impl Operand for Block {
    #[inline(always)]
    fn first_lanes<S: Simd, const N: usize>(self, simd: S) -> Lanes<S, N> {
        let values = self.0;
        Lanes { simd, values }.first_lanes(simd)
    }
}

impl<T: Copy, const M: usize> Operand for Lanes<T, M> {
    #[inline(always)]
    fn first_lanes<S: Simd, const N: usize>(self, simd: S) -> Lanes<S, N> {
        let values = *self
            .values
            .first_chunk()
            .expect("no more lanes than it has");
        Lanes { simd, values }
    }
}

impl<S: Simd> Lanes<S> {
    /// From the `value` of each lane.
    #[inline(always)]
    #[doc(hidden)]
    pub fn from_fn(simd: S, value: impl Fn(usize) -> f64) -> Self {
        let mut values = [0.0; LANES];
        for (lane, slot) in values.iter_mut().enumerate() {
            *slot = value(lane);
        }
        // The sum has them joined in registers. A load of numbers stored one by one would stall.
        Self { simd, values } + 0.0
    }

    /// The values from `start` on. Lanes past the end of the slice are zero.
    #[inline(always)]
    #[doc(hidden)]
    pub fn load(simd: S, source: &[f64], start: usize) -> Self {
        if start + LANES <= source.len() {
            return Self::whole(simd, source, start);
        }
        std::hint::cold_path();
        Self::build(
            simd,
            #[inline(always)]
            |i| simd.partial_load_f64s(&source[source.len().min(start + i)..]),
        )
    }

    /// The values from `start` on, which the slice must have.
    #[inline(always)]
    #[doc(hidden)]
    pub fn whole(simd: S, source: &[f64], start: usize) -> Self {
        source[start..start + LANES].lanes(simd)
    }

    /// These lanes, to be kept in memory.
    #[inline(always)]
    #[doc(hidden)]
    pub fn block(self) -> Block {
        Block(self.values)
    }

    /// The sum of the lanes.
    #[inline(always)]
    pub fn sum(self) -> f64 {
        self.fold(
            #[inline(always)]
            |a, b| a + b,
        )
    }

    /// The largest of the lanes.
    #[inline(always)]
    pub fn largest(self) -> f64 {
        self.fold(f64::max)
    }

    #[inline(always)]
    fn fold(self, join: impl Fn(f64, f64) -> f64) -> f64 {
        let [a, b, c, d, e, f, g, h] = self.values;
        join(join(join(a, e), join(c, g)), join(join(b, f), join(d, h)))
    }
}

impl<S: Simd, const N: usize> Lanes<S, N> {
    /// From one register for each run of lanes, given where the run starts.
    #[inline(always)]
    fn build(simd: S, register: impl Fn(usize) -> S::f64s) -> Self {
        assert!(N.is_multiple_of(S::F64_LANES), "lanes fill whole registers");
        let mut values = [0.0; N];
        for run in 0..N / S::F64_LANES {
            let start = run * S::F64_LANES;
            cast_slice_mut(&mut values[start..][..S::F64_LANES])
                .copy_from_slice(bytes_of(&register(start)));
        }
        Self { simd, values }
    }

    #[inline(always)]
    fn register(&self, start: usize) -> S::f64s {
        pod_read_unaligned(cast_slice(&self.values[start..][..S::F64_LANES]))
    }

    #[inline(always)]
    fn zip(self, other: impl Operand, operation: impl Fn(S, S::f64s, S::f64s) -> S::f64s) -> Self {
        let other = self.like(other);
        Self::build(
            self.simd,
            #[inline(always)]
            |i| operation(self.simd, self.register(i), other.register(i)),
        )
    }

    /// Writes as many lanes as the slice has room for from `start` on.
    #[inline(always)]
    #[doc(hidden)]
    pub fn store(self, target: &mut [f64], start: usize) {
        if let Some(target) = target.get_mut(start..start + N) {
            return target.copy_from_slice(&self.values);
        }
        std::hint::cold_path();
        for run in 0..N / S::F64_LANES {
            let from = target.len().min(start + run * S::F64_LANES);
            self.simd
                .partial_store_f64s(&mut target[from..], self.register(run * S::F64_LANES));
        }
    }

    /// `other` in the same instruction set and count.
    #[inline(always)]
    pub fn like(self, other: impl Operand) -> Self {
        other.first_lanes(self.simd)
    }

    /// These lanes moved up by one, after the last of `earlier`.
    #[inline(always)]
    #[doc(hidden)]
    pub fn after(self, earlier: Self) -> Self {
        let mut values = [earlier.values[N - 1]; N];
        for (slot, value) in values[1..].iter_mut().zip(&self.values) {
            *slot = *value;
        }
        Self { values, ..self }
    }

    /// `self * factor + term`, in one instruction where there is one.
    #[inline(always)]
    pub fn mul_add(self, factor: impl Operand, term: impl Operand) -> Self {
        let (factor, term) = (self.like(factor), self.like(term));
        Self::build(
            self.simd,
            #[inline(always)]
            |i| {
                self.simd
                    .mul_add_e_f64s(self.register(i), factor.register(i), term.register(i))
            },
        )
    }

    /// The larger in each lane.
    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        self.zip(other, S::max_f64s)
    }

    /// The size in each lane.
    #[inline(always)]
    pub fn abs(self) -> Self {
        self.max(self * -1.0)
    }

    /// The reciprocal in each lane.
    #[inline(always)]
    pub fn recip(self) -> Self {
        self.like(1.0) / self
    }

    /// The root in each lane.
    #[inline(always)]
    pub fn sqrt(self) -> Self {
        Self::build(
            self.simd,
            #[inline(always)]
            |i| self.simd.sqrt_f64s(self.register(i)),
        )
    }
}

macro_rules! lanewise {
    ($($operator:ident::$method:ident => $instruction:ident),*) => {$(
        impl<S: Simd, T: Operand, const N: usize> $operator<T> for Lanes<S, N> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: T) -> Self {
                self.zip(other, S::$instruction)
            }
        }
    )*};
}

lanewise!(Add::add => add_f64s, Sub::sub => sub_f64s, Mul::mul => mul_f64s, Div::div => div_f64s);

impl<S: Simd, const N: usize> AddAssign for Lanes<S, N> {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

/// Asks for the memory of the item that is `ahead` places after `item`, whether or not there is one.
/// Only x86-64 has a stable way to ask.
#[inline(always)]
#[doc(hidden)]
pub fn prefetch<T>(item: &T, ahead: usize) {
    let start = std::ptr::from_ref(item).wrapping_add(ahead).cast::<Block>();
    for line in 0..size_of::<T>().div_ceil(size_of::<Block>()) {
        let _address = start.wrapping_add(line).cast::<i8>();
        #[cfg(target_arch = "x86_64")]
        if let Some(sse) = pulp::core_arch::x86::Sse::try_new() {
            sse._mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T1 }>(_address);
        }
    }
}

/// Where the lanes start that cover `count` values.
#[inline(always)]
#[doc(hidden)]
pub fn starts(count: usize) -> impl Iterator<Item = usize> {
    (0..count.div_ceil(LANES)).map(
        #[inline(always)]
        |i| i * LANES,
    )
}

/// The scalar product of two slices of one length.
#[doc(hidden)]
pub fn inner(a: &[f64], b: &[f64]) -> f64 {
    vectorised!(|simd| {
        let mut sum = 0.0.lanes(simd);
        for i in starts(a.len()) {
            sum += Lanes::load(simd, a, i) * Lanes::load(simd, b, i);
        }
        sum.sum()
    })
}

/// The largest of `factor` times a value.
#[doc(hidden)]
pub fn largest(values: &[f64], factor: f64) -> f64 {
    let (whole, rest) = values.as_chunks::<LANES>();
    let most = vectorised!(|simd| {
        let mut most = f64::NEG_INFINITY.lanes(simd);
        for chunk in whole {
            most = most.max(Lanes::whole(simd, chunk, 0) * factor);
        }
        most.largest()
    });
    rest.iter().map(|value| factor * value).fold(most, f64::max)
}
