//! Every numeric type through .NET's binary writer and our reader, bit for bit.

use dcs_interop::Exchange;
use dcs_runtime::{Contract, Decimal, Value, binary};

fn check<T: Contract + Copy>(exchange: &Exchange, name: &str, bits: fn(T) -> String) {
    let expected = exchange.text(&format!("{name}.txt"));
    let array: Vec<T> = binary::from_slice(&exchange.bytes(&format!("{name}.bin"))).unwrap();
    let boxed: Vec<Value> =
        binary::from_slice(&exchange.bytes(&format!("{name}-boxed.bin"))).unwrap();
    assert!(
        array.len() > 3000 && array.len() == boxed.len() && array.len() == expected.lines().count()
    );
    for ((item, boxed), expected) in array.into_iter().zip(boxed).zip(expected.lines()) {
        assert_eq!(
            [bits(item), bits(*boxed.get().unwrap())],
            [expected; 2],
            "{name}"
        );
    }
}

#[test]
fn numbers_keep_every_bit() {
    let exchange = Exchange::start();
    exchange.run(&["interop/dotnet/Numbers.cs"], &[]);
    macro_rules! integers {
        ($($type:ident)*) => {
            $(check::<$type>(&exchange, stringify!($type), |value| value.to_string());)*
        };
    }
    integers!(i8 i16 i32 i64 u8 u16 u32 u64);
    check::<f32>(&exchange, "f32", |value| value.to_bits().to_string());
    check::<f64>(&exchange, "f64", |value| value.to_bits().to_string());
    check::<Decimal>(&exchange, "decimal", |value| value.to_string());
}
