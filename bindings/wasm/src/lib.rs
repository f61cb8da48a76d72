//! The engine as a WebAssembly module. It passes messages and knows no analysis.

use job::{Buffer, Message};
use js_sys::{Array, Float32Array, Float64Array, Int32Array, Uint32Array};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
#[derive(Default)]
pub struct Engine(engine::Engine);

#[wasm_bindgen]
impl Engine {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    /// Returns `[json, ...arrays]`, or throws the error's JSON.
    pub fn call(&self, request: &str, json: String, arrays: &Array) -> Result<Array, String> {
        let arrays = arrays.iter().map(|array| copy_in(&array)).collect::<Result<_, _>>()?;
        let reply = self.0.call(request, Message { json, arrays })?;
        Ok([JsValue::from(reply.json)].into_iter().chain(reply.arrays.iter().map(copy_out)).collect())
    }
}

fn copy_in(array: &JsValue) -> Result<Buffer, String> {
    macro_rules! try_each {
        ($($variant:ident $typed:ty),*) => {$(
            if let Some(values) = array.dyn_ref::<$typed>() {
                return Ok(Buffer::$variant(values.to_vec().into()));
            }
        )*};
    }
    try_each!(F32 Float32Array, F64 Float64Array, I32 Int32Array, U32 Uint32Array);
    Err("a message holds an array of an unknown type".to_owned())
}

fn copy_out(buffer: &Buffer) -> JsValue {
    match buffer {
        Buffer::F32(values) => Float32Array::from(&**values).into(),
        Buffer::F64(values) => Float64Array::from(&**values).into(),
        Buffer::I32(values) => Int32Array::from(&**values).into(),
        Buffer::U32(values) => Uint32Array::from(&**values).into(),
    }
}
