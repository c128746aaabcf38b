//! Frames as Arrow record batches, which take over their buffers.

use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_array::types::{Float64Type, Int64Type};
use arrow_array::{
    ArrayRef, Float64Array, Int64Array, RecordBatch, RecordBatchIterator, StringArray,
    StringViewArray,
};
use arrow_buffer::{BooleanBufferBuilder, NullBuffer, OffsetBuffer};
use arrow_schema::{ArrowError, DataType};
use motifscan::{Frame, FrameColumn, Values};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyCapsule, PyList};

fn to_array(column: FrameColumn, rows: usize) -> Result<ArrayRef, ArrowError> {
    let nulls = (!column.missing.is_empty()).then(|| {
        let mut is_present = BooleanBufferBuilder::new(rows);
        is_present.append_n(rows, true);
        column.missing.iter().for_each(|&row| is_present.set_bit(row, false));
        NullBuffer::new(is_present.finish())
    });
    Ok(match column.values {
        Values::Text { offsets, bytes } => {
            Arc::new(StringArray::try_new(OffsetBuffer::new(offsets.into()), bytes.into(), nulls)?)
        }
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

fn with_views(batch: &RecordBatch) -> Result<RecordBatch, ArrowError> {
    let as_views = |column: &ArrayRef| match column.as_string_opt::<i32>() {
        Some(texts) => Arc::new(StringViewArray::from(texts)),
        None => Arc::clone(column),
    };
    let fields = batch.schema_ref().fields().iter().zip(batch.columns());
    RecordBatch::try_from_iter_with_nullable(
        fields.map(|(field, column)| (field.name(), as_views(column), true)),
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
            _ => PyList::new(py, column.as_string::<i32>()),
        };
        self.0.get(batch).into_iter().flat_map(RecordBatch::columns).map(list).collect()
    }

    /// The same with its texts as views, which is how polars holds them. It would convert them on one thread.
    fn with_views(&self, py: Python) -> PyResult<Self> {
        let threads = std::thread::available_parallelism().map_or(1, usize::from);
        let convert =
            |share: &[RecordBatch]| share.iter().map(with_views).collect::<Result<Vec<_>, _>>();
        let shares = py.detach(|| {
            std::thread::scope(|scope| {
                let mut shares = self.0.chunks(self.0.len().div_ceil(threads));
                let own = shares.next().unwrap_or_default();
                let start = |share| {
                    (share, std::thread::Builder::new().spawn_scoped(scope, move || convert(share)))
                };
                let helpers: Vec<_> = shares.map(start).collect();
                let mut converted = vec![convert(own)];
                for (share, helper) in helpers {
                    converted.push(
                        helper
                            .ok()
                            .and_then(|helper| helper.join().ok())
                            .unwrap_or_else(|| convert(share)),
                    );
                }
                converted.into_iter().collect::<Result<Vec<_>, _>>()
            })
        });
        Ok(Self(shares.map_err(to_exception)?.concat()))
    }

    fn stream<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyCapsule>> {
        let reader =
            RecordBatchIterator::new(self.0.clone().into_iter().map(Ok), self.0[0].schema());
        PyCapsule::new_with_value(
            py,
            FFI_ArrowArrayStream::new(Box::new(reader)),
            c"arrow_array_stream",
        )
    }
}
