//! Frames as Arrow record batches, which take over their buffers.

use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_array::types::{Float64Type, Int64Type};
use arrow_array::{
    ArrayRef, Float64Array, Int64Array, RecordBatch, RecordBatchIterator, StringArray,
    StringViewArray,
};
use arrow_buffer::{BooleanBufferBuilder, Buffer, NullBuffer};
use arrow_schema::{ArrowError, DataType};
use motifscan::{Frame, FrameColumn, Texts, Values};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyCapsule, PyList};

#[allow(unsafe_code)]
fn to_views(texts: Texts, nulls: Option<NullBuffer>) -> StringViewArray {
    let (views, data) = texts.into_arrow();
    assert!(nulls.as_ref().is_none_or(|nulls| nulls.len() == views.len()));
    let buffers = vec![Buffer::from_vec(data)];
    // SAFETY: `Texts` can only hold valid views of UTF-8, and the nulls are as many. Checking each
    // view again would hold up all the workers, as batches are taken one at a time.
    unsafe { StringViewArray::new_unchecked(views.into(), buffers.into(), nulls) }
}

fn to_array(column: FrameColumn, rows: usize) -> Result<ArrayRef, ArrowError> {
    let nulls = (!column.missing.is_empty()).then(|| {
        let mut is_present = BooleanBufferBuilder::new(rows);
        is_present.append_n(rows, true);
        column.missing.iter().for_each(|&row| is_present.set_bit(row, false));
        NullBuffer::new(is_present.finish())
    });
    Ok(match column.values {
        Values::Text(texts) => Arc::new(to_views(texts, nulls)),
        Values::Integer(values) => Arc::new(Int64Array::try_new(values.into(), nulls)?),
        Values::Real(values) => Arc::new(Float64Array::try_new(values.into(), nulls)?),
    })
}

pub fn to_batch(frame: Frame) -> Result<RecordBatch, ArrowError> {
    let field = |column: FrameColumn| Ok((column.name, to_array(column, frame.rows)?, true));
    RecordBatch::try_from_iter_with_nullable(
        frame.columns.into_iter().map(field).collect::<Result<Vec<_>, ArrowError>>()?,
    )
}

/// The same with plain strings in place of views, which few of pyarrow's functions take.
fn without_views(batch: &RecordBatch) -> Result<RecordBatch, ArrowError> {
    let plain = |column: &ArrayRef| match column.as_string_view_opt() {
        Some(texts) => Arc::new(StringArray::from_iter(texts)),
        None => Arc::clone(column),
    };
    let fields = batch.schema_ref().fields().iter().zip(batch.columns());
    RecordBatch::try_from_iter_with_nullable(
        fields.map(|(field, column)| (field.name(), plain(column), true)),
    )
}

pub fn to_exception(error: ArrowError) -> PyErr {
    PyValueError::new_err(error.to_string())
}

/// There is at least one, and all have the same columns.
#[pyclass(frozen, module = "motifscan._native")]
pub struct Batches(pub Vec<RecordBatch>);

#[pymethods]
impl Batches {
    fn names(&self) -> Vec<String> {
        self.0[0].schema_ref().fields().iter().map(|field| field.name().clone()).collect()
    }

    /// Each column's type, as Arrow names it.
    fn types(&self) -> Vec<String> {
        self.0[0].columns().iter().map(|column| column.data_type().to_string()).collect()
    }

    fn lengths(&self) -> Vec<usize> {
        self.0.iter().map(RecordBatch::num_rows).collect()
    }

    /// The columns of one batch, as Python's own values.
    fn lists<'py>(&self, py: Python<'py>, batch: usize) -> PyResult<Vec<Bound<'py, PyList>>> {
        let list = |column: &ArrayRef| match column.data_type() {
            DataType::Int64 => PyList::new(py, column.as_primitive::<Int64Type>()),
            DataType::Float64 => PyList::new(py, column.as_primitive::<Float64Type>()),
            _ => PyList::new(py, column.as_string_view()),
        };
        self.0.get(batch).into_iter().flat_map(RecordBatch::columns).map(list).collect()
    }

    fn stream<'py>(&self, py: Python<'py>, has_views: bool) -> PyResult<Bound<'py, PyCapsule>> {
        let convert = move |batch| if has_views { Ok(batch) } else { without_views(&batch) };
        let schema = convert(self.0[0].slice(0, 0)).map_err(to_exception)?.schema();
        let reader = RecordBatchIterator::new(self.0.clone().into_iter().map(convert), schema);
        PyCapsule::new_with_value(
            py,
            FFI_ArrowArrayStream::new(Box::new(reader)),
            c"arrow_array_stream",
        )
    }
}
