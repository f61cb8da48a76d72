//! The engine as a WebAssembly module. It passes messages and knows no analysis.

use std::cell::RefCell;

use job::{Buffer, Message, Stored};
use js_sys::{Array, Float32Array, Float64Array, Function, Int32Array, Uint8Array, Uint32Array};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
#[derive(Default)]
pub struct Engine(engine::Engine);

#[wasm_bindgen]
impl Engine {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        // With panics reported like this, a trap can only mean that memory ran out.
        std::panic::set_hook(Box::new(|panic| wasm_bindgen::throw_str(&panic.to_string())));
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
    try_each!(F32 Float32Array, F64 Float64Array, I32 Int32Array, U32 Uint32Array, U8 Uint8Array);
    let reader = array.dyn_ref::<Function>().ok_or("a message holds an array of an unknown type")?;
    Ok(Buffer::Stored(stored(reader.clone())))
}

/// `reader(position, length)` gives bytes or throws text. It stays in a list because it cannot be sent between threads.
fn stored(reader: Function) -> Stored {
    thread_local!(static READERS: RefCell<Vec<Function>> = const { RefCell::new(Vec::new()) });
    let index = READERS.with_borrow_mut(|readers| {
        readers.push(reader);
        readers.len() - 1
    });
    Stored::new(move |position, into| {
        let (position, length) = (JsValue::from(position as f64), JsValue::from(into.len()));
        let bytes = READERS.with_borrow(|readers| readers[index].call2(&JsValue::NULL, &position, &length));
        bytes.map_err(|cause| cause.as_string().unwrap_or_default())?.unchecked_into::<Uint8Array>().copy_to(into);
        Ok(())
    })
}

fn copy_out(buffer: &Buffer) -> JsValue {
    match buffer {
        Buffer::F32(values) => Float32Array::from(&**values).into(),
        Buffer::F64(values) => Float64Array::from(&**values).into(),
        Buffer::I32(values) => Int32Array::from(&**values).into(),
        Buffer::U32(values) => Uint32Array::from(&**values).into(),
        Buffer::U8(values) => Uint8Array::from(&**values).into(),
        Buffer::Stored(_) => JsValue::NULL,
    }
}
