use crate::model::cone::Cone;
use crate::model::lower::tests::random_maps;
use crate::prove::decide::{Exhibit, Options, check};
use crate::{Algorithm, Control, Property, Rational, Status, prove::analyze};

#[test]
fn simulation_never_contradicts_the_verdict_of_a_random_map() {
    let options = Options { budget: 1_000_000, simulate: false, ..Options::default() };
    let (mut proved, mut refuted) = (0, 0);
    for (text, map) in random_maps(150) {
        let domain = Cone::domain(map.state(0));
        let algorithm = Algorithm::Map(map);
        let finding = &check(&algorithm, &options).properties[&Property::Ergodic];
        let simulate =
            |orbits| analyze::convergence(&algorithm, orbits, 1, &Control::default()).unwrap();
        match finding.status {
            Status::Holds => {
                proved += 1;
                assert_eq!(simulate(16).to_limit.value, 0.0, "{text}");
            }
            Status::Fails => {
                refuted += 1;
                assert!(simulate(128).to_limit.value > 0.0, "{text}");
                let Some(Exhibit::LoweredTrap { point, .. }) = &finding.shown else { panic!() };
                let x = point.iter().map(|k| k.parse::<Rational>().unwrap());
                assert!(domain.contains(&x.collect::<Vec<_>>()), "{text}");
            }
            Status::Unknown => {}
        }
    }
    assert!(proved >= 40 && refuted >= 8, "{proved} {refuted}");
}
