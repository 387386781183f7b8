//! The records of an XLS workbook, and the numbers and strings in them, as [MS-XLS] describes them.

use encoding_rs::Encoding;

use super::broken;
use crate::import::messages::Message;

const CONTINUE: u16 = 0x003C;

fn too_short() -> Message {
    broken("a record is cut off")
}

/// What is left to read of a record.
pub struct Record<'a> {
    pub kind: u16,
    pub data: &'a [u8],
    /// The stream after this record. A long record goes on there.
    pub rest: &'a [u8],
}

impl<'a> Record<'a> {
    pub fn first_of(stream: &'a [u8]) -> Result<Self, Message> {
        let (&[kind_low, kind_high, low, high], rest) = stream.split_first_chunk().ok_or_else(too_short)?;
        let (data, rest) = rest.split_at_checked(u16::from_le_bytes([low, high]).into()).ok_or_else(too_short)?;
        Ok(Self { kind: u16::from_le_bytes([kind_low, kind_high]), data, rest })
    }

    /// Moves on to the next part if this one is used up. Returns whether there is more to read.
    pub fn has_more(&mut self) -> bool {
        while self.data.is_empty() {
            let Some(next) = Self::first_of(self.rest).ok().filter(|next| next.kind == CONTINUE) else { return false };
            (self.data, self.rest) = (next.data, next.rest);
        }
        true
    }

    /// As many of the wanted bytes as the present part has.
    fn up_to(&mut self, wanted: usize) -> Result<&'a [u8], Message> {
        if !self.has_more() {
            return Err(too_short());
        }
        self.data.split_off(..wanted.min(self.data.len())).ok_or_else(too_short)
    }

    pub fn bytes<const COUNT: usize>(&mut self) -> Result<[u8; COUNT], Message> {
        self.up_to(COUNT)?.try_into().map_err(|_| too_short())
    }

    pub fn u16(&mut self) -> Result<u16, Message> {
        self.bytes().map(u16::from_le_bytes)
    }

    pub fn u32(&mut self) -> Result<u32, Message> {
        self.bytes().map(u32::from_le_bytes)
    }

    /// A number in 30 bits. The other two say whether it is an integer, and whether it counts hundredths.
    pub fn packed_number(&mut self) -> Result<f64, Message> {
        let bits = self.u32()?;
        let number =
            if bits & 2 == 0 { f64::from_bits(u64::from(bits & !3) << 32) } else { (bits.cast_signed() >> 2).into() };
        Ok(if bits & 1 == 0 { number } else { number / 100.0 })
    }

    /// A string of this many characters. Excel 95 writes it in a code page, and later versions as Unicode.
    pub fn string(&mut self, length: usize, code_page: Option<&'static Encoding>) -> Result<String, Message> {
        match code_page {
            _ if length == 0 && self.data.is_empty() => Ok(String::new()),
            Some(encoding) => Ok(encoding.decode_without_bom_handling(self.up_to(length)?).0.into_owned()),
            None => self.unicode_string(length),
        }
    }

    fn unicode_string(&mut self, length: usize) -> Result<String, Message> {
        let [mut flags] = self.bytes()?;
        let font_changes = if flags & 8 == 0 { 0 } else { self.u16()? };
        let phonetics = if flags & 4 == 0 { 0 } else { self.u32()? };
        let mut units: Vec<u16> = Vec::new();
        while units.len() < length {
            // Each further part says again whether its characters take one byte or two.
            if self.data.is_empty() {
                [flags] = self.bytes()?;
            }
            let missing = length - units.len();
            if flags & 1 == 0 {
                units.extend(self.up_to(missing)?.iter().copied().map(u16::from));
            } else {
                units.extend(self.up_to(2 * missing)?.as_chunks().0.iter().copied().map(u16::from_le_bytes));
            }
        }
        let mut surplus = 4 * usize::from(font_changes) + phonetics as usize;
        while surplus > 0 {
            surplus -= self.up_to(surplus)?.len();
        }
        Ok(String::from_utf16_lossy(&units))
    }
}
