#include "instructions.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <map>
#include <stdexcept>

namespace ptx {
namespace {

struct Type {
  explicit Type(const std::string& name)
      : kind(name[0]), bits(name == "pred" ? 1 : std::stoi(name.substr(1))) {}

  /// With the upper bits filled as the type asks.
  Bits extended(Bits value) const {
    value <<= 64 - bits;
    return kind == 's' ? static_cast<Bits>(std::bit_cast<std::int64_t>(value) >> (64 - bits))
                       : value >> (64 - bits);
  }
  bool less(Bits a, Bits b) const {
    const Bits sign = kind == 's' ? Bits{1} << 63 : 0;
    return (a ^ sign) < (b ^ sign);
  }

  char kind;
  int bits;
};

/// With `.ftz`, a float that is too small for all its digits counts as zero.
template <class Real>
struct Format {
  bool flushes = false;

  Real flushed(Real value) const {
    const bool is_tiny =
        sizeof(Real) == 4 && flushes && std::abs(value) < std::numeric_limits<Real>::min();
    return is_tiny ? std::copysign(Real{0}, value) : value;
  }
  Real read(Bits bits) const {
    Real value;
    std::memcpy(&value, &bits, sizeof value);
    return flushed(value);
  }
  Bits write(Real value) const {
    Bits bits = 0;
    value = flushed(value);
    std::memcpy(&bits, &value, sizeof value);
    return bits;
  }
};

[[noreturn]] void refuse() {
  throw std::runtime_error("the interpreter lacks this instruction");
}

/// The first operand becomes a function of the next three, or of as many as there are.
template <class Function>
Action lanewise(const Operands& operands, Function function) {
  std::array<int, 4> at{};
  for (std::size_t i = 0; i < at.size(); ++i)
    at[i] = operands.at(std::min(i, operands.size() - 1)).at(0);
  return [=](Warp& warp) {
    Lanes* r = warp.registers.data();
    for_lanes(warp.active,
              [&](int l) { r[at[0]][l] = function(r[at[1]][l], r[at[2]][l], r[at[3]][l]); });
  };
}

/// Bits for: less, equal, greater, unordered.
unsigned outcomes_of(const std::string& comparison) {
  static const std::map<std::string, unsigned> outcomes{
      {"lt", 1},  {"eq", 2},  {"le", 3},   {"gt", 4},   {"ne", 5},   {"ge", 6},   {"num", 7},
      {"nan", 8}, {"ltu", 9}, {"equ", 10}, {"leu", 11}, {"gtu", 12}, {"neu", 13}, {"geu", 14}};
  return outcomes.at(comparison);
}

// clang-format off
template <class Real>
Action real_action(const Statement& s, const Operands& operands) {
  const Format<Real> format{s.has("ftz")};
  const auto of = [&](auto f) {
    return lanewise(operands, [=](Bits a, Bits b, Bits c) {
      return format.write(f(format.read(a), format.read(b), format.read(c)));
    });
  };
  const std::string& name = s.words[0];
  if (s.has("rz") || s.has("rm") || s.has("rp") || s.has("sat")) refuse();
  if (name == "add") return of([](Real a, Real b, Real) { return a + b; });
  if (name == "sub") return of([](Real a, Real b, Real) { return a - b; });
  if (name == "mul") return of([](Real a, Real b, Real) { return a * b; });
  if (name == "div") return of([](Real a, Real b, Real) { return a / b; });
  if (name == "fma") return of([](Real a, Real b, Real c) { return std::fma(a, b, c); });
  if (name == "min") return of([](Real a, Real b, Real) { return std::fmin(a, b); });
  if (name == "max") return of([](Real a, Real b, Real) { return std::fmax(a, b); });
  if (name == "copysign") return of([](Real a, Real b, Real) { return std::copysign(b, a); });
  if (name == "neg") return of([](Real a, Real, Real) { return -a; });
  if (name == "abs") return of([](Real a, Real, Real) { return std::abs(a); });
  if (name == "rcp") return of([](Real a, Real, Real) { return 1 / a; });
  if (name == "sqrt") return of([](Real a, Real, Real) { return std::sqrt(a); });
  if (name == "rsqrt") return of([](Real a, Real, Real) { return 1 / std::sqrt(a); });
  if (name == "ex2") return of([](Real a, Real, Real) { return std::exp2(a); });
  if (name == "lg2") return of([](Real a, Real, Real) { return std::log2(a); });
  if (name != "setp" || operands.size() != 3) refuse();
  return lanewise(operands, [format, outcomes = outcomes_of(s.words[1])](Bits x, Bits y, Bits) -> Bits {
    const Real a = format.read(x), b = format.read(y);
    return outcomes >> (a < b ? 0 : a == b ? 1 : a > b ? 2 : 3) & 1;
  });
}

Action integer_action(const Statement& s, const Operands& operands) {
  __extension__ using Wide = __int128;
  const Type type(s.words.back());
  const auto of = [&](auto f) {
    return lanewise(operands, [=](Bits a, Bits b, Bits c) -> Bits { return f(type.extended(a), type.extended(b), c); });
  };
  const auto exact = [type](Bits a) { return type.kind == 's' ? Wide{std::bit_cast<std::int64_t>(a)} : Wide{a}; };
  const auto count = [](Bits b) { return std::min<Bits>(b & 0xffffffff, 64); };
  const std::string& name = s.words[0];
  if (s.has("cc") || s.has("sat") || (s.has("hi") && name != "mul")) refuse();
  if (name == "add") return of([](Bits a, Bits b, Bits) { return a + b; });
  if (name == "sub") return of([](Bits a, Bits b, Bits) { return a - b; });
  if (name == "mul" && s.has("hi")) return of([=](Bits a, Bits b, Bits) { return static_cast<Bits>(exact(a) * exact(b) >> type.bits); });
  if (name == "mul") return of([](Bits a, Bits b, Bits) { return a * b; });
  if (name == "mad") return of([](Bits a, Bits b, Bits c) { return a * b + c; });
  if (name == "div") return of([=](Bits a, Bits b, Bits) { return static_cast<Bits>(b == 0 ? -1 : exact(a) / exact(b)); });
  if (name == "rem") return of([=](Bits a, Bits b, Bits) { return static_cast<Bits>(b == 0 ? -1 : exact(a) % exact(b)); });
  if (name == "min") return of([=](Bits a, Bits b, Bits) { return type.less(a, b) ? a : b; });
  if (name == "max") return of([=](Bits a, Bits b, Bits) { return type.less(a, b) ? b : a; });
  if (name == "neg") return of([](Bits a, Bits, Bits) { return -a; });
  if (name == "abs") return of([=](Bits a, Bits, Bits) { return type.less(a, 0) ? -a : a; });
  if (name == "and") return of([](Bits a, Bits b, Bits) { return a & b; });
  if (name == "or") return of([](Bits a, Bits b, Bits) { return a | b; });
  if (name == "xor") return of([](Bits a, Bits b, Bits) { return a ^ b; });
  if (name == "not") return of([](Bits a, Bits, Bits) { return ~a; });
  if (name == "popc") return of([](Bits a, Bits, Bits) { return std::popcount(a); });
  if (name == "shl") return of([=](Bits a, Bits b, Bits) { return static_cast<Bits>(Wide{a} << count(b)); });
  if (name == "shr") return of([=](Bits a, Bits b, Bits) { return static_cast<Bits>(exact(a) >> count(b)); });
  if (name != "setp" || operands.size() != 3) refuse();
  return of([type, outcomes = outcomes_of(s.words[1])](Bits a, Bits b, Bits) {
    return outcomes >> (type.less(a, b) ? 0 : a == b ? 1 : 2) & 1;
  });
}
// clang-format on

/// Replaces some bits of one value by the lowest of another.
Action insert_bits(const Operands& o) {
  return [=](Warp& warp) {
    Lanes* r = warp.registers.data();
    for_lanes(warp.active, [&](int l) {
      const Bits place = r[o[3][0]][l] & 63;
      const Bits field = ((Bits{1} << (r[o[4][0]][l] & 63)) - 1) << place;
      r[o[0][0]][l] = (r[o[2][0]][l] & ~field) | (r[o[1][0]][l] << place & field);
    });
  };
}

/// Each lane takes the value of one further on, or keeps its own at the end of the warp.
Action shuffle_down(const Statement& s, const Operands& o) {
  if (!s.has("down") || s.text.find('|') != std::string::npos) refuse();
  return [=](Warp& warp) {
    if (warp.active != ~Mask{0}) throw std::runtime_error("only a part of the warp shuffles");
    const Lanes from = warp.registers[o[1][0]];
    for_lanes(warp.active, [&](int l) {
      const Bits other = l + warp.registers[o[2][0]][l] % lane_count;
      warp.registers[o[0][0]][l] =
          from.at(other <= warp.registers[o[3][0]][l] % lane_count ? other : l);
    });
  };
}

Action conversion(const Statement& s, const Operands& operands) {
  const Type to(s.words[s.words.size() - 2]);
  const Type from(s.words.back());
  if (to.kind != 'f' && from.kind != 'f')
    return lanewise(operands, [=](Bits a, Bits, Bits) { return to.extended(from.extended(a)); });
  if (s.has("rz") || s.has("rm") || s.has("rp")) refuse();
  // A long double holds every value of every type exactly.
  using Exact = long double;
  const Format<float> single{s.has("ftz")};
  const auto read = [=](Bits a) -> Exact {
    if (from.kind == 'f') return from.bits == 32 ? single.read(a) : Format<double>{}.read(a);
    return from.kind == 's' ? Exact(std::bit_cast<std::int64_t>(from.extended(a)))
                            : Exact(from.extended(a));
  };
  const int rounding = s.has("rni")   ? 1
                       : s.has("rzi") ? 2
                       : s.has("rmi") ? 3
                       : s.has("rpi") ? 4
                                      : 0;
  return lanewise(operands, [=, saturates = s.has("sat")](Bits a, Bits, Bits) {
    Exact x = read(a);
    if (rounding > 0)
      x = std::array{std::rint(x), std::trunc(x), std::floor(x), std::ceil(x)}[rounding - 1];
    if (to.kind == 'f') {
      if (saturates) x = x > 0 ? std::min<Exact>(x, 1) : 0;
      return to.bits == 32 ? single.write(static_cast<float>(x))
                           : Format<double>{}.write(static_cast<double>(x));
    }
    const Exact limit = std::ldexp(Exact{1}, to.bits - (to.kind == 's' ? 1 : 0));
    x = std::isnan(x) ? 0 : std::clamp(x, to.kind == 's' ? -limit : 0, limit - 1);
    return x < 0 ? -static_cast<Bits>(-x) : static_cast<Bits>(x);
  });
}

/// A list on either side holds the pieces of the value on the other, the lowest first.
Action move(const Statement& s, const Operands& operands) {
  const std::vector<int>& to = operands.at(0);
  const std::vector<int>& from = operands.at(1);
  if (to.size() == 1 && from.size() == 1)
    return lanewise(operands, [](Bits a, Bits, Bits) { return a; });
  const std::size_t width = Type(s.words.back()).bits / std::max(to.size(), from.size());
  return [=](Warp& warp) {
    for_lanes(warp.active, [&](int l) {
      Bits whole = 0;
      const Bits mask = from.size() > 1 ? (Bits{1} << width) - 1 : ~Bits{0};
      for (std::size_t i = 0; i < from.size(); ++i)
        whole |= (warp.registers[from[i]][l] & mask) << i * width;
      for (std::size_t i = 0; i < to.size(); ++i) warp.registers[to[i]][l] = whole >> i * width;
    });
  };
}

template <class Word>
Action transfer(bool is_store, const Operands& operands, Type type) {
  const std::vector<int>& address = operands.at(is_store ? 0 : 1);
  const std::vector<int>& values = operands.at(is_store ? 1 : 0);
  return [=](Warp& warp) {
    Lanes* r = warp.registers.data();
    for_lanes(warp.active, [&](int l) {
      auto* at = static_cast<std::byte*>(warp.memory->locate(
          r[address[0]][l] + (address.size() > 1 ? r[address[1]][l] : 0),
          values.size() * sizeof(Word), is_store ? Memory::Access::write : Memory::Access::read));
      for (const int value : values) {
        auto word = static_cast<Word>(r[value][l]);
        is_store ? std::memcpy(at, &word, sizeof word) : std::memcpy(&word, at, sizeof word);
        if (!is_store) r[value][l] = type.extended(word);
        at += sizeof word;
      }
    });
  };
}

}  // namespace

Action action_of(const Statement& s, const Operands& operands) {
  const std::string& name = s.words[0];
  if (s.words.size() < 2 || s.has("shared")) refuse();
  if (name == "mov" || name == "cvta") return move(s, operands);
  if (name == "cvt") return conversion(s, operands);
  if (name == "shfl") return shuffle_down(s, operands);
  if (name == "bfi") return insert_bits(operands);
  if (name == "selp")
    return lanewise(operands, [](Bits a, Bits b, Bits c) { return c % 2 == 1 ? a : b; });
  if (name == "ld" || name == "st") {
    const Type type(s.words.back());
    const std::array by_size{&transfer<std::uint8_t>, &transfer<std::uint16_t>,
                             &transfer<std::uint32_t>, &transfer<std::uint64_t>};
    return by_size.at(std::countr_zero(static_cast<unsigned>(type.bits / 8)))(name == "st",
                                                                              operands, type);
  }
  if (s.words.back() == "f32") return real_action<float>(s, operands);
  if (s.words.back() == "f64") return real_action<double>(s, operands);
  return integer_action(s, operands);
}

}  // namespace ptx
