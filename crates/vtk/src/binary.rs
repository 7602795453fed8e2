//! The binary form of an array: a header of sizes and then the data, in blocks that may be compressed.

use base64::prelude::{BASE64_STANDARD, Engine};
use roxmltree::Node;
use tipfield_input::limits::MESH_BYTES;

const TRUNCATED: &str = "is truncated";

#[derive(Clone, Copy)]
enum Compressor {
    Zlib,
    Lz4,
    Lzma,
}

/// The settings that apply to all binary arrays of a file.
#[derive(Clone, Copy)]
pub(crate) struct Encoding {
    is_big_endian: bool,
    /// The size of each integer of a header, in bytes.
    header_size: usize,
    compressor: Option<Compressor>,
}

impl Encoding {
    /// Reads the attributes of the file's root element.
    pub fn of(root: Node) -> Result<Self, String> {
        let compressor = match root.attribute("compressor") {
            None | Some("") => None,
            Some("vtkZLibDataCompressor") => Some(Compressor::Zlib),
            Some("vtkLZ4DataCompressor") => Some(Compressor::Lz4),
            Some("vtkLZMADataCompressor") => Some(Compressor::Lzma),
            Some(other) => return Err(format!("has the unknown compressor `{other}`")),
        };
        Ok(Self {
            is_big_endian: root.attribute("byte_order") == Some("BigEndian"),
            header_size: if root.attribute("header_type") == Some("UInt64") { 8 } else { 4 },
            compressor,
        })
    }

    /// The bits of an unsigned integer of up to eight bytes.
    pub fn unsigned(self, bytes: &[u8]) -> u64 {
        let append = |value: u64, byte: &u8| value << 8 | u64::from(*byte);
        if self.is_big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rev().fold(0, append) }
    }

    /// The data of the array that begins at the start of `bytes`.
    pub fn data(self, mut bytes: &[u8]) -> Result<Vec<u8>, String> {
        let Some(compressor) = self.compressor else {
            let length = self.take_size(&mut bytes)?;
            return Ok(bytes.get(..length).ok_or(TRUNCATED)?.to_vec());
        };
        let blocks = self.take_size(&mut bytes)?;
        let block_size = self.take_size(&mut bytes)?;
        let last_size = self.take_size(&mut bytes)?;
        let compressed_sizes: Vec<usize> = (0..blocks).map(|_| self.take_size(&mut bytes)).collect::<Result<_, _>>()?;
        let mut data = Vec::new();
        for (block, compressed_size) in compressed_sizes.into_iter().enumerate() {
            // A last size of zero means that the last block is full.
            let size = if block + 1 == blocks && last_size > 0 { last_size } else { block_size };
            if (data.len() + size) as u64 > MESH_BYTES {
                return Err(format!("is larger than the limit of {} MiB", MESH_BYTES >> 20));
            }
            let compressed = bytes.split_off(..compressed_size).ok_or(TRUNCATED)?;
            data.extend(compressor.decompress(compressed, size).ok_or("cannot be decompressed")?);
        }
        Ok(data)
    }

    /// Removes one integer of a header from the start of `bytes`.
    fn take_size(self, bytes: &mut &[u8]) -> Result<usize, String> {
        let size = self.unsigned(bytes.split_off(..self.header_size).ok_or(TRUNCATED)?);
        if size > MESH_BYTES { Err("has a damaged header".to_owned()) } else { Ok(size as usize) }
    }
}

impl Compressor {
    /// The data of a block, if they have the stated `size`.
    fn decompress(self, mut compressed: &[u8], size: usize) -> Option<Vec<u8>> {
        let data = match self {
            Self::Zlib => miniz_oxide::inflate::decompress_to_vec_zlib_with_limit(compressed, size).ok()?,
            Self::Lz4 => lz4_flex::block::decompress(compressed, size).ok()?,
            Self::Lzma => {
                let mut buffer = std::io::Cursor::new(vec![0; size].into_boxed_slice());
                lzma_rs::xz_decompress(&mut compressed, &mut buffer).ok()?;
                let written = buffer.position() as usize;
                buffer.into_inner()[..written].to_vec()
            }
        };
        (data.len() == size).then_some(data)
    }
}

/// Decodes Base64. A header and its data may be encoded separately, so padding can occur in the middle.
pub(crate) fn from_base64(text: &[u8]) -> Result<Vec<u8>, String> {
    let characters = Vec::from_iter(text.iter().copied().filter(|character| !character.is_ascii_whitespace()));
    let mut bytes = Vec::new();
    for part in characters.chunk_by(|before, after| *before != b'=' || *after == b'=') {
        BASE64_STANDARD.decode_vec(part, &mut bytes).map_err(|_| "is not valid Base64")?;
    }
    Ok(bytes)
}
