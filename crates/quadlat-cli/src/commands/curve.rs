//! Supersingular curves.

mod arguments;
mod output;

use std::ffi::OsString;

use clap::{Args, Subcommand, ValueEnum};
use quadlat::{
    ClassGroup, Context, CurveRecord, EmbeddingMethod, EndomorphismRing, ErrorKind, Exhaustive, FiniteField, Integer,
    Isogeny, MeetInTheMiddle, OrientedCurve, OrientedRing, QuaternionOrder, Result, Vectorization,
    quadratic_discriminant,
};

use self::arguments::{CurveArgs, IdealClass, OrientedArgs, QuaternionArg, record};
use self::output::Output;
use crate::arguments::invalid;
use crate::session::Session;

const OVERVIEW: &str = "\
A RECORD is what one of these commands prints with --json: a literal, a file or `-`.

Examples:
  quadlat curve deuring --prime 1000003 --random
  quadlat curve orient --prime 1009 --disc -11 --conductor 6 --hide --json | quadlat curve endring -";

#[derive(Subcommand)]
#[command(defer = true)]
pub enum Command {
    /// Supersingular curves: isogenies, endomorphism rings and orientations (research code, not constant-time)
    #[command(subcommand, after_help = OVERVIEW)]
    Curve(Box<Task>),
}

#[derive(Subcommand)]
pub enum Task {
    /// The model of F_p² and of an extension of it
    #[command(after_help = "Example:\n  quadlat curve field --prime 101 --degree 3")]
    Field {
        /// The characteristic
        #[arg(long, value_name = "P")]
        prime: Integer,
        /// The degree over F_p²
        #[arg(long, value_name = "K", default_value_t = 1)]
        degree: usize,
    },
    /// Check that a curve is supersingular, and give a random point of it
    #[command(after_help = "Example:\n  quadlat curve point --prime 419 --j 1728 --degree 2 --seed 1")]
    Point {
        #[command(flatten)]
        curve: CurveArgs,
        /// The degree of the point's field over F_p²
        #[arg(long, value_name = "K", default_value_t = 1)]
        degree: usize,
    },
    /// A basis of the N-torsion, and its Weil pairing
    #[command(after_help = "Example:\n  quadlat curve torsion --prime 419 --j 1728 --order 12")]
    Torsion {
        #[command(flatten)]
        curve: CurveArgs,
        /// The order of the two points
        #[arg(long, value_name = "N")]
        order: Integer,
    },
    /// The isogeny whose kernel a record's points generate, or all those of a prime degree
    #[command(after_help = "Examples:\n  quadlat curve isogeny --prime 419 --j 1728 --degree 3\n  \
                            quadlat curve point --prime 419 --j 0 --json | quadlat curve isogeny -")]
    Isogeny {
        #[command(flatten)]
        curve: CurveArgs,
        /// List the L + 1 isogenies of this prime degree
        #[arg(long, value_name = "L")]
        degree: Option<u64>,
    },
    /// The curve of a maximal order, with an ε-basis of its endomorphism ring
    #[command(after_help = "Examples:\n  quadlat curve deuring --prime 1000003 --random\n  \
                            quadlat quaternion embed --prime 1009 --disc -11 --json | quadlat curve deuring -")]
    Deuring {
        /// A record with `a`, `b` and `order`
        #[arg(value_name = "RECORD", required_unless_present = "prime", conflicts_with = "prime")]
        order: Option<OsString>,
        /// Take the standard maximal order for this prime
        #[arg(long, value_name = "P")]
        prime: Option<Integer>,
        /// Take a random maximal order instead
        #[arg(long, requires = "prime")]
        random: bool,
    },
    /// The curve of a left ideal with its ring, and the isogeny to it if the norm is smooth
    #[command(after_help = "Example:\n  quadlat curve quotient \
                            '{\"a\":-1, \"b\":-7, \"ideal\":[[2,0,0,0],[1,1,0,0],[0,1,1,0],[\"1/2\",\"1/2\",\"1/2\",\"1/2\"]]}'")]
    Quotient {
        /// A record with `a`, `b` and `ideal`
        #[arg(value_name = "IDEAL")]
        ideal: OsString,
        /// Start from this record's curve and ring [default: the curve of the ideal's left order]
        #[arg(long, value_name = "RECORD")]
        ring: Option<OsString>,
    },
    /// The left ideal of an isogeny of smooth degree, and the ring of its codomain
    #[command(
        after_help = "Example:\n  quadlat curve isogeny ring.json --degree 5 --json | head -1 | quadlat curve ideal ring.json -"
    )]
    Ideal {
        /// A record with the ring of the isogeny's domain
        ring: OsString,
        /// A record with `isogeny`
        isogeny: OsString,
    },
    /// The images of points under a ring's ε-basis, under one endomorphism, or under an isogeny
    #[command(
        after_help = "Example:\n  quadlat curve point ring.json --json | quadlat curve evaluate ring.json - --element 0,0,1,0"
    )]
    Evaluate {
        /// A record with a ring, or else with an isogeny
        map: OsString,
        /// A record with `points`
        points: OsString,
        /// The coefficients of 1, i, j and ij in an element of the order
        #[arg(long, value_name = "W,X,Y,Z")]
        element: Option<QuaternionArg>,
        /// Use the record's isogeny even if it has a ring
        #[arg(long, conflicts_with = "element")]
        isogeny: bool,
    },
    /// The structure of the class group of an imaginary quadratic order
    #[command(after_help = "Example:\n  quadlat curve class-group --disc -3299")]
    ClassGroup(Discriminant),
    /// A curve with a primitive orientation, and its ε-basis
    #[command(after_help = "Example:\n  quadlat curve orient --prime 1009 --disc -11 --conductor 6")]
    Orient {
        /// The characteristic
        #[arg(long, value_name = "P")]
        prime: Integer,
        #[command(flatten)]
        order: Discriminant,
        /// Leave out the quaternions, to make an instance for `endring`
        #[arg(long)]
        hide: bool,
    },
    /// The image of an oriented curve under an ideal class
    #[command(
        after_help = "Examples:\n  quadlat curve act --prime 419 --montgomery 0 --frobenius --ideal '3^2*5^-1'\n  \
                            quadlat curve act oriented.json --ideal 5,2,20"
    )]
    Act {
        #[command(flatten)]
        oriented: OrientedArgs,
        /// A form A,B,C, or a product of prime ideals such as 3^2*5^-1
        #[arg(long, value_name = "CLASS")]
        ideal: IdealClass,
        /// Ignore the record's quaternions, and give the isogeny instead of the ring
        #[arg(long)]
        hide: bool,
    },
    /// The endomorphism ring of an oriented curve through Vectorization, or of an orientable one through Uber
    #[command(after_help = "Examples:\n  quadlat curve endring --prime 419 --montgomery 158 --frobenius\n  \
                            quadlat curve endring --prime 1009 --j 149 --disc -52")]
    Endring {
        #[command(flatten)]
        oriented: OrientedArgs,
        /// Use no orientation, only that the curve has one of this discriminant
        #[arg(long, value_name = "D", conflicts_with_all = ["frobenius", "oracle"])]
        disc: Option<Integer>,
        /// The conductor: the order has discriminant F²D
        #[arg(long, value_name = "F", default_value = "1", requires = "disc")]
        conductor: Integer,
        /// The solver of Vectorization
        #[arg(long, value_enum, default_value_t = Oracle::Meet)]
        oracle: Oracle,
    },
    /// A horizontal isogeny between two curves with known rings, from an embedding
    #[command(after_help = "Example:\n  quadlat curve horizontal oriented.json ring.json")]
    Horizontal {
        /// A record with a ring and its `element`
        source: OsString,
        /// A record with a ring. Without an `element` of the same discriminant, one is searched for
        target: OsString,
    },
    /// An embedding of a quadratic order into a curve's ring, from a horizontal isogeny
    #[command(after_help = "Example:\n  quadlat curve embed oriented.json ring.json --isogeny horizontal.json")]
    Embed {
        /// A record with an oriented curve
        source: OsString,
        /// A record with a ring
        target: OsString,
        /// A record with an isogeny from the first curve to the second [default: search every class for one]
        #[arg(long, value_name = "RECORD")]
        isogeny: Option<OsString>,
    },
}

#[derive(Args)]
pub struct Discriminant {
    /// A negative discriminant
    #[arg(long, value_name = "D")]
    disc: Integer,
    /// The conductor: the order has discriminant F²D
    #[arg(long, value_name = "F", default_value = "1")]
    conductor: Integer,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Oracle {
    /// Meet in the middle
    Meet,
    /// Try every class
    Exhaustive,
}

impl Command {
    pub fn run(self, session: &Session) -> Result<()> {
        let Self::Curve(task) = self;
        let outputs = task.run(session.context())?;
        session.print(|out| outputs.iter().try_for_each(|output| output.print(out)))
    }
}

/// `None` for an answer that exists, but is past a limit.
fn within_limits<T>(result: Result<T>) -> Result<Option<T>> {
    result.map(Some).or_else(|error| if error.kind() == ErrorKind::Limit { Ok(None) } else { Err(error) })
}

fn of_isogeny(isogeny: &Isogeny) -> CurveRecord {
    CurveRecord::of_curve(isogeny.codomain()).with_isogeny(isogeny)
}

fn act(oriented: &OrientedCurve, ideal: &IdealClass, context: &Context) -> Result<Output> {
    let class = ideal.form(oriented.discriminant())?;
    let (isogeny, image) = oriented.act(&class, context)?;
    Ok(Output::from(CurveRecord::of_oriented_curve(&image, context)?.with_isogeny(&isogeny)).with_class(&class))
}

fn evaluate(
    map: &CurveRecord,
    points: &CurveRecord,
    element: Option<QuaternionArg>,
    context: &Context,
) -> Result<Vec<Output>> {
    let (points, ring) = (points.points(context)?, map.ring(context)?);
    let elements = element.map_or_else(|| ring.order().basis().to_vec(), |element| vec![element.0]);
    let images = elements.iter().map(|x| {
        let images = points.iter().map(|point| ring.evaluate(x, point, context)).collect::<Result<Vec<_>>>()?;
        Ok(Output::from(CurveRecord::of_curve(ring.curve()).with_points(&images)?).with_quaternion("endomorphism", x))
    });
    images.collect()
}

fn horizontal(source: &CurveRecord, target: &CurveRecord, context: &Context) -> Result<Output> {
    let source = source.oriented_ring(context)?;
    let discriminant = source.embedding().discriminant();
    let given = target.has("element").then(|| target.oriented_ring(context)).transpose()?;
    let target = match given {
        Some(given) if given.embedding().discriminant() == discriminant => given,
        given => {
            let ring = given.map_or_else(|| target.ring(context), |given| Ok(given.ring().clone()))?;
            let embedding = ring.order().embedding(discriminant, EmbeddingMethod::Search, context)?;
            OrientedRing::from_element(&ring, embedding.element())?
        }
    };
    let class = source.horizontal_ideal(&target, context)?;
    let isogeny = within_limits(source.horizontal_isogeny(&target, context))?;
    Ok(Output::from(CurveRecord::of_curve(target.ring().curve())).with_optional(isogeny.as_ref()).with_class(&class))
}

impl Task {
    fn run(self, context: &Context) -> Result<Vec<Output>> {
        let of_ring = |ring: &EndomorphismRing| CurveRecord::of_ring(ring, context);
        let of_oriented = |oriented: OrientedRing| CurveRecord::of_oriented_ring(&oriented, context).map(Output::from);
        Ok(vec![match self {
            Self::Field { prime, degree } => CurveRecord::of_field(&FiniteField::new(&prime, degree, context)?).into(),
            Self::Point { curve, degree } => {
                let curve = curve.curve()?;
                CurveRecord::of_curve(&curve).with_points(&[curve.random_point(degree, context)?])?.into()
            }
            Self::Torsion { curve, order } => {
                let curve = curve.curve()?;
                let basis = curve.torsion_basis(&order, context)?;
                let pairing = basis[0].weil_pairing(&basis[1], &order)?;
                Output::from(CurveRecord::of_curve(&curve).with_points(&basis)?).with_pairing(&order, &pairing)
            }
            Self::Isogeny { curve, degree: Some(prime) } => {
                return Ok(curve
                    .curve()?
                    .isogenies(prime, context)?
                    .iter()
                    .map(|map| of_isogeny(map).into())
                    .collect());
            }
            Self::Isogeny { curve, degree: None } => {
                let record = curve.record()?.ok_or_else(|| invalid("give --degree, or a record with `points`"))?;
                of_isogeny(&Isogeny::from_kernel(&record.curve()?, &record.points(context)?, context)?).into()
            }
            Self::Deuring { prime: Some(p), random: true, .. } => {
                of_ring(&EndomorphismRing::random(&p, context)?)?.into()
            }
            Self::Deuring { order, prime, .. } => {
                let order = prime
                    .map_or_else(|| record(&order.unwrap_or_default())?.order(), |p| QuaternionOrder::standard(&p))?;
                of_ring(&EndomorphismRing::new(&order, context)?)?.into()
            }
            Self::Quotient { ideal, ring } => {
                let ideal = record(&ideal)?.ideal()?;
                let ring = ring.map_or_else(
                    || EndomorphismRing::new(&ideal.left_order(), context),
                    |ring| record(&ring)?.ring(context),
                )?;
                let is_separable = || ideal.norm().numerator().gcd(ring.curve().p()) == 1;
                let explicit =
                    (ideal.is_subset(ring.order().lattice()) && is_separable()).then(|| ring.isogeny(&ideal, context));
                let (isogeny, target) = match explicit.map(within_limits).transpose()?.flatten() {
                    Some((isogeny, target)) => (Some(isogeny), target),
                    None => (None, ring.quotient(&ideal, context)?),
                };
                Output::from(of_ring(&target)?.with_ideal(&ideal)).with_optional(isogeny.as_ref())
            }
            Self::Ideal { ring, isogeny } => {
                let isogeny = record(&isogeny)?.isogeny(context)?;
                let (ideal, target) = record(&ring)?.ring(context)?.ideal(&isogeny, context)?;
                of_ring(&target)?.with_ideal(&ideal).with_isogeny(&isogeny).into()
            }
            Self::Evaluate { map, points, element, isogeny } => {
                let (map, points) = (record(&map)?, record(&points)?);
                if element.is_some() || (!isogeny && map.has("endomorphisms")) {
                    return evaluate(&map, &points, element, context);
                }
                let isogeny = map.isogeny(context)?;
                let images =
                    points.points(context)?.iter().map(|point| isogeny.evaluate(point)).collect::<Result<Vec<_>>>()?;
                CurveRecord::of_curve(isogeny.codomain()).with_points(&images)?.into()
            }
            Self::ClassGroup(Discriminant { disc, conductor }) => {
                let discriminant = quadratic_discriminant(&disc, &conductor)?;
                Output::of_class_group(&discriminant, &ClassGroup::new(&discriminant, context)?)
            }
            Self::Orient { prime, order: Discriminant { disc, conductor }, hide } => {
                let oriented = OrientedRing::new(&prime, &disc, &conductor, context)?;
                if hide {
                    CurveRecord::of_oriented_curve(&oriented.oriented_curve(), context)?.into()
                } else {
                    of_oriented(oriented)?
                }
            }
            Self::Act { oriented, ideal, hide } => match oriented.read(!hide, context)? {
                arguments::Oriented::Curve(curve) => act(&curve, &ideal, context)?,
                arguments::Oriented::Ring(ring) => {
                    let class = ideal.form(ring.embedding().discriminant())?;
                    of_oriented(ring.act(&class, context)?)?.with_class(&class)
                }
            },
            Self::Endring { oriented, disc: Some(disc), conductor, .. } => {
                let discriminant = quadratic_discriminant(&disc, &conductor)?;
                of_oriented(oriented.curve.curve()?.endomorphism_ring(&discriminant, &Exhaustive, context)?)?
            }
            Self::Endring { oriented, oracle, .. } => {
                let oracle: &dyn Vectorization = match oracle {
                    Oracle::Meet => &MeetInTheMiddle,
                    Oracle::Exhaustive => &Exhaustive,
                };
                of_oriented(oriented.oriented_curve(context)?.endomorphism_ring(oracle, context)?)?
            }
            Self::Horizontal { source, target } => horizontal(&record(&source)?, &record(&target)?, context)?,
            Self::Embed { source, target, isogeny } => {
                let (source, ring) = (record(&source)?.oriented_curve(context)?, record(&target)?.ring(context)?);
                let isogeny = match isogeny {
                    Some(isogeny) => record(&isogeny)?.isogeny(context)?,
                    None => source.horizontal_isogeny(ring.curve(), &Exhaustive, context)?,
                };
                of_oriented(ring.embedding_along(&source, &isogeny, context)?)?
            }
        }])
    }
}
