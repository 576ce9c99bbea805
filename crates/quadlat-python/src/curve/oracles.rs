//! Python functions as orientations and oracles.

use pyo3::prelude::*;
use quadlat::{
    BinaryForm, Context, Curve, Error, ErrorKind, Exhaustive, Integer, MeetInTheMiddle, Orientation, OrientedCurve,
    Point, Result, Uber, Vectorization,
};

use super::elliptic::PyPoint;
use crate::arguments::{arguments, choice};
use crate::export::{Export, tuple};
use crate::quaternion::PyBinaryForm;

/// Calls a function from a thread of the library. What it raises becomes a refusal that quotes it.
fn call<T>(
    role: &str,
    function: &Py<PyAny>,
    arguments: &[&dyn Export],
    read: impl FnOnce(&Bound<'_, PyAny>) -> PyResult<T>,
) -> Result<T> {
    Python::attach(|py| {
        let answer = tuple(py, arguments).and_then(|arguments| read(&function.bind(py).call1(arguments)?));
        answer.map_err(|error| Error::new(ErrorKind::Invalid, format!("the {role} failed: {error}")))
    })
}

fn ask(oracle: &Py<PyAny>, start: &OrientedCurve, target: &dyn Export) -> Result<BinaryForm> {
    call("oracle", oracle, &[start, target], |answer| Ok(answer.cast::<PyBinaryForm>()?.get().0.clone()))
}

/// A function of a point, and the denominator.
pub struct Function(pub Py<PyAny>, pub Integer);

impl Orientation for Function {
    fn evaluate(&self, point: &Point, _: &Context) -> Result<Point> {
        call("orientation", &self.0, &[point], |image| Ok(image.cast::<PyPoint>()?.get().0.clone()))
    }

    fn denominator(&self) -> Integer {
        self.1.clone()
    }
}

/// A function of two curves, or else the exhaustive search.
pub struct UberOracle(pub Option<Py<PyAny>>);

impl Uber for UberOracle {
    fn locate(&self, start: &OrientedCurve, target: &Curve, context: &Context) -> Result<BinaryForm> {
        self.0.as_ref().map_or_else(|| Exhaustive.locate(start, target, context), |oracle| ask(oracle, start, target))
    }

    fn accepts(&self, discriminant: &Integer) -> Result<()> {
        if self.0.is_some() { Ok(()) } else { Uber::accepts(&Exhaustive, discriminant) }
    }
}

struct Asking(Py<PyAny>);

impl Vectorization for Asking {
    fn vectorize(&self, start: &OrientedCurve, target: &OrientedCurve, _: &Context) -> Result<BinaryForm> {
        ask(&self.0, start, target)
    }
}

type Solver = Box<dyn Vectorization + Send + Sync>;

arguments! {
    /// `"meet"`, `"exhaustive"`, or a function of two oriented curves.
    VectorizationOracle(Solver) = |object| {
        if object.is_callable() {
            return Ok(Box::new(Asking(object.clone().unbind())));
        }
        let meet = choice(object, &[("meet", true), ("exhaustive", false)])?;
        Ok(if meet { Box::new(MeetInTheMiddle) } else { Box::new(Exhaustive) })
    };
}

impl VectorizationOracle {
    pub fn or_meet(oracle: Option<Self>) -> Solver {
        oracle.map_or_else(|| Box::new(MeetInTheMiddle) as Solver, |oracle| oracle.0)
    }
}
