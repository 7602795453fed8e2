//! A data array, in text, inline in Base64, or appended to the file.

use roxmltree::Node;

use crate::binary::{Encoding, from_base64};

/// Text with fewer significant digits than this holds round numbers, such as those of a patch test.
const MIN_DIGITS: usize = 6;
/// The largest relative rounding error of a number in single precision.
pub(crate) const SINGLE_PRECISION: f64 = f32::EPSILON as f64 / 2.0;

/// The values of an array, whatever their type in the file.
pub(crate) struct Array {
    pub values: Vec<f64>,
    /// The largest relative error with which a value was rounded when it was written.
    pub precision: f64,
}

/// The parts of a file that its arrays refer to.
pub(crate) struct Storage<'a> {
    pub encoding: Encoding,
    pub appended: Appended<'a>,
}

/// The data that follow the XML of a file.
#[derive(Default)]
pub(crate) struct Appended<'a> {
    pub bytes: &'a [u8],
    pub is_base64: bool,
    /// The position in `bytes` at which each array begins.
    pub offsets: Vec<usize>,
}

impl Storage<'_> {
    pub fn read(&self, array: Node) -> Result<Array, String> {
        let name = array.attribute("Name").or(array.parent_element().map(|parent| parent.tag_name().name()));
        self.read_values(array).map_err(|cause| format!("the array `{}` {cause}", name.unwrap_or_default()))
    }

    fn read_values(&self, array: Node) -> Result<Array, String> {
        let kind = array.attribute("type").unwrap_or_default();
        let text = String::from_iter(array.children().filter(Node::is_text).filter_map(|child| child.text()));
        let mut precision = f64::EPSILON / 2.0;
        let values = match array.attribute("format").unwrap_or("ascii") {
            "ascii" => {
                let digits = text.split_whitespace().map(significant_digits).fold(MIN_DIGITS, usize::max);
                precision = precision.max(0.5 * 0.1f64.powf(digits as f64 - 1.0));
                let number = |word: &str| word.parse().map_err(|_| format!("has `{word:.20}`, which is not a number"));
                text.split_whitespace().map(number).collect::<Result<_, _>>()?
            }
            "binary" => self.numbers(kind, &from_base64(text.as_bytes())?)?,
            "appended" => {
                let offset = array.attribute("offset").and_then(|offset| offset.trim().parse().ok());
                let stored = offset.and_then(|offset| self.appended.array_at(offset)).ok_or("is truncated")?;
                if self.appended.is_base64 {
                    self.numbers(kind, &from_base64(stored)?)?
                } else {
                    self.numbers(kind, stored)?
                }
            }
            other => return Err(format!("has the unknown format `{other}`")),
        };
        // A converter may have widened values that were computed or stored in single precision.
        if kind == "Float32" || values.iter().all(|&value| f64::from(value as f32) == value) {
            precision = precision.max(SINGLE_PRECISION);
        }
        Ok(Array { values, precision })
    }

    fn numbers(&self, kind: &str, stored: &[u8]) -> Result<Vec<f64>, String> {
        let (size, from_bits): (usize, fn(u64) -> f64) = match kind {
            "Float64" => (8, f64::from_bits),
            "Float32" => (4, |bits| f32::from_bits(bits as u32).into()),
            "Int64" => (8, |bits| bits as i64 as f64),
            "Int32" => (4, |bits| (bits as i32).into()),
            "Int16" => (2, |bits| (bits as i16).into()),
            "Int8" => (1, |bits| (bits as i8).into()),
            "UInt64" => (8, |bits| bits as f64),
            "UInt32" => (4, |bits| bits as f64),
            "UInt16" => (2, |bits| bits as f64),
            "UInt8" => (1, |bits| bits as f64),
            other => return Err(format!("has the unknown type `{other}`")),
        };
        let data = self.encoding.data(stored)?;
        Ok(data.chunks_exact(size).map(|bytes| from_bits(self.encoding.unsigned(bytes))).collect())
    }
}

impl Appended<'_> {
    /// The bytes from `offset` to the next array.
    fn array_at(&self, offset: usize) -> Option<&[u8]> {
        let next = self.offsets.iter().copied().filter(|other| *other > offset).min();
        self.bytes.get(offset..next.unwrap_or(self.bytes.len()))
    }
}

fn significant_digits(number: &str) -> usize {
    let mantissa = number.split(['e', 'E']).next().unwrap_or_default();
    mantissa.chars().filter(char::is_ascii_digit).skip_while(|digit| *digit == '0').count()
}
