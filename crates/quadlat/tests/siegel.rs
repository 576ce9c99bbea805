//! Siegel's average, from the local densities, against the weighted mean of theta series over the classes.

use quadlat::{Context, Genus, GenusRange, Integer, Primitivity, Rational};

const BOUND: usize = 18;

/// Returns the class number.
fn compare(genus: &Genus) -> usize {
    let context = Context::new();
    let classes = genus.classes(&context).unwrap();
    let (mut sums, mut mass) = (vec![Rational::ZERO; BOUND + 1], Rational::ZERO);
    for class in &classes {
        let weight = Rational::new(1, class.aut_order().unwrap()).unwrap();
        for (sum, count) in sums.iter_mut().zip(class.form().theta(&BOUND.into(), &context).unwrap()) {
            *sum += &weight * Rational::from(count);
        }
        mass += weight;
    }
    let all: Vec<Rational> = sums.iter().map(|sum| sum / &mass).collect();
    // Every vector but 0 is a multiple of one primitive vector.
    let mut primitive = all.clone();
    primitive[0] = Rational::ZERO;
    for t in 1..=BOUND {
        let share = primitive[t].clone();
        (2..).map(|m| m * m * t).take_while(|&norm| norm <= BOUND).for_each(|norm| primitive[norm] -= &share);
    }
    for (norm, (all, primitive)) in all.into_iter().zip(primitive).enumerate() {
        let t = Integer::from(norm) * if genus.signature().0 == 0 { -1 } else { 1 };
        let average = |kind| genus.average_representations(&t, kind, &context).unwrap();
        assert_eq!(genus.obstruction(&t, &context).unwrap().is_some(), all.is_zero(), "{genus} at {t}");
        assert_eq!(genus.primitive_obstruction(&t, &context).unwrap().is_some(), primitive.is_zero(), "{genus} at {t}");
        assert_eq!((average(Primitivity::Any), average(Primitivity::Primitive)), (all, primitive), "{genus} at {t}");
    }
    classes.len()
}

#[test]
fn the_average_is_the_weighted_mean_of_theta_over_the_classes() {
    let ranges = [
        (1, 0, 20),
        (2, 0, 100),
        (0, 2, 50),
        (3, 0, 50),
        (0, 3, 20),
        (4, 0, 32),
        (5, 0, 16),
        (0, 6, 9),
        (9, 0, 4),
        (12, 0, 2),
    ];
    for (positive, negative, det) in ranges {
        let genera = GenusRange::of_signature((positive, negative), 1..=det).unwrap().genera(&Context::new());
        let largest = genera.map(|genus| compare(&genus.unwrap())).max().unwrap();
        assert!(largest > 1 || positive == 1, "the range has no genus of several classes");
    }
}
