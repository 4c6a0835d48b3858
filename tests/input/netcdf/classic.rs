//! Writes NetCDF 3 with 64-bit offsets, by Unidata's specification of the format. The reading
//! benchmark uses it too.

/// A type's number in the format.
#[derive(Clone, Copy)]
pub(crate) enum Type {
    Char = 2,
    Short = 3,
    Float = 5,
    Double = 6,
}

impl Type {
    pub(crate) fn bytes(self, values: impl IntoIterator<Item = f64>) -> Vec<u8> {
        let mut bytes = Vec::new();
        for value in values {
            match self {
                Self::Char => bytes.push(value as u8),
                Self::Short => bytes.extend((value as i16).to_be_bytes()),
                Self::Float => bytes.extend((value as f32).to_be_bytes()),
                Self::Double => bytes.extend(value.to_be_bytes()),
            }
        }
        bytes
    }
}

#[derive(Clone)]
pub(crate) struct Variable {
    name: &'static str,
    kind: Type,
    dimensions: Vec<&'static str>,
    attributes: Vec<(&'static str, Type, Vec<f64>)>,
    values: Vec<f64>,
}

impl Variable {
    /// `declaration` is the name and then the dimensions, between spaces.
    pub(crate) fn new(
        kind: Type,
        declaration: &'static str,
        values: impl IntoIterator<Item = impl Into<f64>>,
    ) -> Self {
        let mut words = declaration.split(' ');
        let (name, values) = (words.next().unwrap(), values.into_iter().map(Into::into).collect());
        Self { name, kind, dimensions: words.collect(), attributes: Vec::new(), values }
    }

    pub(crate) fn with(mut self, name: &'static str, kind: Type, values: &[f64]) -> Self {
        self.attributes.push((name, kind, values.to_vec()));
        self
    }

    pub(crate) fn with_text(self, name: &'static str, text: &str) -> Self {
        self.with(name, Type::Char, &Vec::from_iter(text.bytes().map(f64::from)))
    }
}

/// A file with no unlimited dimension. The values of the last variable may be left to follow it.
pub(crate) fn file(dimensions: &[(&str, usize)], variables: &[Variable]) -> Vec<u8> {
    let number = |number: usize| u32::try_from(number).unwrap_or(u32::MAX).to_be_bytes().to_vec();
    let padded = |mut bytes: Vec<u8>| {
        bytes.resize(bytes.len().next_multiple_of(4), 0);
        bytes
    };
    let name = |name: &str| [number(name.len()), padded(name.into())].concat();
    let list = |tag: usize, items: Vec<Vec<u8>>| {
        [number(if items.is_empty() { 0 } else { tag }), number(items.len()), items.concat()]
            .concat()
    };
    let stored = |kind: Type, values: &[f64]| padded(kind.bytes(values.iter().copied()));
    let header = |mut start: usize| {
        let entry = |variable: &Variable| {
            let index = |own: &&str| dimensions.iter().position(|known| known.0 == *own).unwrap();
            let indices: Vec<_> = variable.dimensions.iter().map(index).collect();
            let sizes = indices.iter().map(|&index| dimensions[index].1);
            let size = sizes.fold(variable.kind.bytes([0.0]).len(), usize::saturating_mul);
            let attributes = variable.attributes.iter().map(|(title, kind, values)| {
                [name(title), number(*kind as usize), number(values.len()), stored(*kind, values)]
                    .concat()
            });
            let parts = [
                name(variable.name),
                number(indices.len()),
                indices.into_iter().flat_map(number).collect(),
                list(12, attributes.collect()),
                number(variable.kind as usize),
                number(size.saturating_add(3) & !3),
                (start as u64).to_be_bytes().to_vec(),
            ];
            start += stored(variable.kind, &variable.values).len();
            parts.concat()
        };
        let sizes = dimensions.iter().map(|&(title, size)| [name(title), number(size)].concat());
        let lists = [list(10, sizes.collect()), list(12, Vec::new())];
        [
            b"CDF\x02".to_vec(),
            number(0),
            lists.concat(),
            list(11, variables.iter().map(entry).collect()),
        ]
        .concat()
    };
    let mut file = header(header(0).len());
    file.extend(variables.iter().flat_map(|variable| stored(variable.kind, &variable.values)));
    file
}
