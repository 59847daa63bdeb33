// The equivalent equations against reference values, and the paper's conditions as identities.
#include "analysis/equivalent_equation.hpp"

#include <map>

#include "support/support.hpp"

namespace advecta::internal::test {
namespace {

TEST(EquivalentEquation, MatchesTheReferenceValues) {
  for (const Json& entry : reference_schemes()) {
    const PartPlan part = plan_of(reference_case(entry).dump()).parts.front();
    const std::vector<EquationTerm> terms =
        equivalent_equation({part.choice.scheme, part.regime.velocity}, 4);
    std::map<Vector<int>, Json> expected;
    for (const Json& term : entry["equivalent_equation"]) {
      Vector<int> derivative{};
      std::ranges::copy(term["derivative"].get<std::vector<int>>(), derivative.begin());
      expected[derivative] = term["coefficient"];
    }
    ASSERT_EQ(terms.size(), expected.size()) << entry["settings"];
    for (const EquationTerm& term : terms) {
      const Json& value = expected.at(term.derivative);
      for (std::size_t i = 0; i < term.coefficient.size(); ++i) {
        for (std::size_t j = 0; j < term.coefficient.size(); ++j) {
          EXPECT_NEAR(term.coefficient[i][j].value(),
                      (value.is_array() ? value[i][j] : value).get<double>(), 1e-12)
              << entry["settings"]["lattice"] << " " << yaml_list(term.derivative, 3);
        }
      }
    }
  }
}

using Poly = Polynomial;

/// The symbolic equation of a model, with its symbols under the paper's names.
class Symbolic {
 public:
  Symbolic(Kind kind, std::string_view lattice) : scheme(find_model(kind, lattice)) {}

  Poly& operator[](Parameter parameter) { return scheme.parameters[parameter]; }
  Poly& operator[](Group group) { return scheme.sigma[group]; }

  Poly coefficient(const Vector<int>& derivative, int row = 0, int column = 0) const {
    for (const EquationTerm& term :
         equivalent_equation(scheme, derivative[0] + derivative[1] + derivative[2])) {
      if (term.derivative == derivative) return term.coefficient[row][column];
    }
    return {};
  }

  /// For V along x, to first order in it: A along V, and A across it, in the phase V·k (1 + A k²).
  std::pair<Poly, Poly> anomalous_advection() {
    scheme.velocity = {Poly(Symbol::velocity(0)), 0, 0};
    return {coefficient({3, 0, 0}).coefficient(Symbol::velocity(0), 1),
            coefficient({1, 2, 0}).coefficient(Symbol::velocity(0), 1)};
  }

  ExactScheme scheme;
};

/// numerator/denominator
struct Quotient {
  Poly numerator;
  Poly denominator;
};

/// `polynomial` with a quotient in place of a σ, times a power of the denominator.
Poly with_sigma(const Poly& polynomial, Group group, const Quotient& value) {
  Poly result;
  Poly power = 1;
  for (int degree = 3; degree >= 0; --degree) {
    result =
        result * value.numerator + power * polynomial.coefficient(Symbol::sigma(group), degree);
    power = power * value.denominator;
  }
  return result;
}

#define EXPECT_IDENTITY(a, b) EXPECT_EQ((Poly(a) - (b)).to_string(), "0")

TEST(PaperIdentities, Diffusivities) {
  for (const auto& [lattice, offset, divisor, depends] : {std::tuple("D2Q5", 4, 10, 1),
                                                          {"D2Q9", 4, 6, 0},
                                                          {"D3Q7", 6, 21, 1},
                                                          {"D3Q15", 2, 3, 0},
                                                          {"D3Q19", 30, 57, 0}}) {
    Symbolic s(Kind::scalar, lattice);
    const Vector<Poly>& v = s.scheme.velocity;
    EXPECT_IDENTITY(
        s.coefficient({2, 0, 0}),
        s[Group::flux] * ((s[Parameter::alpha] + offset) / divisor - depends * v[0] * v[0]));
    EXPECT_IDENTITY(s.coefficient({1, 1, 0}), -2 * depends * s[Group::flux] * v[0] * v[1]);
  }
}

TEST(PaperIdentities, D2Q9Scalar) {
  Symbolic s(Kind::scalar, "D2Q9");
  const Poly alpha = s[Parameter::alpha];
  const Poly d1 = s[Parameter::d1];
  const Poly s1 = s[Group::flux];
  const Poly s3 = s[Group::energy];
  const Poly s4 = s[Group::stress];

  // Isotropy needs one factor or the other to vanish.
  const auto [along, across] = s.anomalous_advection();
  EXPECT_NO_THROW(((along - across) / ((d1 + 1) * (12 * s1 * s4 - 1))).value());

  const Poly a2 =
      (7 - d1 + 3 * alpha + 12 * s1 * s3 * (1 - alpha + d1) - 24 * s1 * s1 * (4 + alpha)) / 72;
  const Quotient twelfth{1, 12 * s1};
  EXPECT_IDENTITY(with_sigma(along, Group::stress, twelfth),
                  with_sigma(-a2, Group::stress, twelfth));

  s[Parameter::d1] = -1;
  EXPECT_IDENTITY(s.anomalous_advection().first,
                  (-(2 + alpha) + 4 * (alpha * s3 - 2 * s4) * s1 + 8 * (4 + alpha) * s1 * s1) / 24);
}

void expect_no_anomalous_advection(Symbolic s, const Quotient& energy, bool second_case) {
  const auto [along, across] = s.anomalous_advection();
  for (const Poly& term : {along, across}) {
    ASSERT_FALSE(term.is_zero());
    Poly rest = with_sigma(term, Group::energy, energy);
    if (second_case) rest = with_sigma(rest, Group::stress, {1, 12 * s[Group::flux]});
    EXPECT_IDENTITY(rest, 0);
  }
}

TEST(PaperIdentities, BothCasesOfAppendix2) {
  Symbolic s(Kind::scalar, "D3Q15");
  const Poly alpha = s[Parameter::alpha];
  const Poly d1 = s[Parameter::d1];
  const Poly s1 = s[Group::flux];
  const Poly s6 = s[Group::stress];
  expect_no_anomalous_advection(s,
                                {120 * (2 + alpha) * s1 * s1 - (15 * alpha - 2 * d1 + 17),
                                 12 * (3 + 2 * d1 - 5 * alpha) * s1},
                                true);
  s[Parameter::d1] = Poly(-7) / 3;
  expect_no_anomalous_advection(
      s, {16 * s6 * s1 - 24 * (2 + alpha) * s1 * s1 + 3 * (1 + alpha), 4 * (1 + 3 * alpha) * s1},
      false);

  s = Symbolic(Kind::scalar, "D3Q19");
  s[Parameter::d2] = 0;
  expect_no_anomalous_advection(s,
                                {120 * (alpha + 30) * s1 * s1 - (279 - 19 * d1 + 15 * alpha),
                                 12 * (21 + 19 * d1 - 5 * alpha) * s1},
                                true);
  s[Parameter::d1] = Poly(-2) / 3;
  expect_no_anomalous_advection(
      s, {304 * s6 * s1 - 24 * (alpha + 30) * s1 * s1 + 3 * (11 + alpha), 4 * (3 * alpha - 5) * s1},
      false);
}

void expect_no_hyper_diffusivity(Symbolic s, const Quotient& heat_flux, const Quotient& energy) {
  s.scheme.velocity = {};
  for (const Vector<int>& derivative : {Vector<int>{4, 0, 0}, {2, 2, 0}}) {
    const Poly term = s.coefficient(derivative);
    ASSERT_FALSE(term.is_zero());
    EXPECT_IDENTITY(
        with_sigma(with_sigma(term, Group::heat_flux, heat_flux), Group::energy, energy), 0);
  }
}

TEST(PaperIdentities, Appendix3) {
  const Symbolic d3q15(Kind::scalar, "D3Q15");
  const Poly a(Symbol::of(Parameter::alpha));
  const Poly b(Symbol::of(Parameter::beta));
  const Poly s1(Symbol::sigma(Group::flux));
  const Poly s6(Symbol::sigma(Group::stress));
  const Poly p = s1 * s6;
  expect_no_hyper_diffusivity(
      d3q15, {(8 * a + b + 14 * (a + 2) * (1 - 6 * p)) * s1, (8 * a + b) * (12 * p - 1)},
      {60 * (a + 2) * (a + 2) * (12 * p - 1) * s1 * s1 - 960 * (a + 2) * p * p +
           4 * (2 * b - 40 * a + 68 - 45 * a * a) * p + 15 * (a + 2) * a,
       4 * s1 * (5 * (a + 2) * (3 * a + 1) * (1 - 12 * p) + 30 * (a + 1) + 2 * (b - 1))});

  const Poly t = a + 30;
  expect_no_hyper_diffusivity(
      Symbolic(Kind::scalar, "D3Q19"),
      {-s1 * (84 * t * p - 95 * b - 52 * a - 420), 19 * (2 * a + 5 * b) * (12 * p - 1)},
      {-(1008 * t * t * s1 * s1 * p - 84 * (t * t + 304 * t * s6 * s6) * s1 * s1 +
         4 * (32676 - 63 * a * a - 512 * a + 722 * b) * p + 21 * t * (a - 8)),
       4 * s1 * (84 * t * (3 * a - 5) * p - 21 * a * a - 722 * b - 937 * a - 546)});
}

/// A shear wave along x, carried along x, is the equation's entry (jy, jy).
TEST(PaperIdentities, ShearWavesAlongTheVelocity) {
  const Symbol speed = Symbol::velocity(0);
  const Poly v(speed);
  const Poly s4(Symbol::sigma(Group::stress));
  const Poly s6(Symbol::sigma(Group::heat_flux));

  Symbolic d2q9(Kind::flow, "D2Q9");
  d2q9.scheme.velocity = {v, 0, 0};
  EXPECT_IDENTITY(d2q9.coefficient({2, 0, 0}, 2, 2), s4 * (1 - 3 * v * v) / 3);
  EXPECT_IDENTITY(d2q9.coefficient({3, 0, 0}, 2, 2).coefficient(speed, 1),
                  16 * s4 * (s4 - s6) / 24);

  Symbolic d2q13(Kind::flow, "D2Q13");
  d2q13.scheme.velocity = {v, 0, 0};
  const Poly c1 = d2q13[Parameter::c1];
  const Poly s8 = d2q13[Group::heat_flux_2];
  EXPECT_IDENTITY(d2q13.coefficient({2, 0, 0}, 2, 2),
                  s4 * (3 + c1 - 12 * (7 + 6 * d2q13[Parameter::q]) * v * v / 77) / 4);
  EXPECT_IDENTITY(d2q13.coefficient({3, 0, 0}, 2, 2).coefficient(speed, 1),
                  s4 * (-(1 + c1) / 5 * s6 + (9 * c1 - 1) / 20 * s8) - (5 + 3 * c1) / 48 +
                      (3 + c1) / 2 * s4 * s4);
}

TEST(Polynomials, PrintAsTextAndAsLatex) {
  const Poly p = Poly(Symbol::sigma(Group::heat_flux)) * (Poly(Symbol::of(Parameter::d1)) * 3 / 4) -
                 Poly(Symbol::velocity(1)) * Poly(Symbol::velocity(1)) + 2;
  EXPECT_EQ(p.to_string(), "2 + 3*d1*sigma_heat_flux/4 - Vy^2");
  EXPECT_EQ(p.to_string(Notation::latex),
            R"(2 + \frac{3 d_1 \sigma_{\text{heat flux}}}{4} - V_y^2)");
}

}  // namespace
}  // namespace advecta::internal::test
