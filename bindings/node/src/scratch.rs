//! Lets the engine's threads read the host's scratch file without going through JavaScript.

use std::fs::File;
use std::io;
use std::sync::Arc;

use job::Stored;
use napi_derive::napi;

/// Stays readable after its name is removed.
#[napi]
pub struct ScratchFile(Option<Arc<File>>);

#[napi]
impl ScratchFile {
    #[napi(constructor)]
    pub fn new(path: String) -> napi::Result<Self> {
        Ok(Self(Some(Arc::new(File::open(path)?))))
    }

    #[napi]
    pub fn close(&mut self) {
        self.0 = None;
    }
}

impl ScratchFile {
    pub fn stored(&self) -> Stored {
        let file = self.0.clone();
        Stored::new(move |mut position, mut into| {
            while !into.is_empty() {
                match read_at(file.as_ref().ok_or("it is closed")?, into, position) {
                    Ok(0) => return Err("it is cut short".to_owned()),
                    Ok(count) => (position, into) = (position + count as u64, &mut into[count..]),
                    Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
                    Err(cause) => return Err(cause.to_string()),
                }
            }
            Ok(())
        })
    }
}

#[cfg(unix)]
fn read_at(file: &File, into: &mut [u8], position: u64) -> io::Result<usize> {
    std::os::unix::fs::FileExt::read_at(file, into, position)
}

#[cfg(windows)]
fn read_at(file: &File, into: &mut [u8], position: u64) -> io::Result<usize> {
    std::os::windows::fs::FileExt::seek_read(file, into, position)
}
