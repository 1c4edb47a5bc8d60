#include "model/algebra/tape.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <stdexcept>
#include <type_traits>

#include "model/algebra/program.hpp"
#include "model/algebra/series.hpp"

namespace taufold::model {
namespace {

/// Calls run(f) with the instruction's operation as a function f(a, b, c), inline for the common ones.
template <class Run>
[[gnu::always_inline]] inline void dispatch(Op op, const Run& run) {
  using In = const double&;
  switch (op) {
    case Op::negate: return run([](In a, In, In) { return -a; });
    case Op::sqrt: return run([](In a, In, In) { return std::sqrt(a); });
    case Op::exp: return run([](In a, In, In) { return std::exp(a); });
    case Op::add: return run([](In a, In b, In) { return a + b; });
    case Op::subtract: return run([](In a, In b, In) { return a - b; });
    case Op::multiply: return run([](In a, In b, In) { return a * b; });
    case Op::absorb: return run([](In a, In b, In) { return absorbing_product(a, b); });
    case Op::divide: return run([](In a, In b, In) { return a / b; });
    case Op::product_plus: return run([](In a, In b, In c) { return a * b + c; });
    case Op::product_minus: return run([](In a, In b, In c) { return a * b - c; });
    case Op::minus_product: return run([](In a, In b, In c) { return c - a * b; });
    case Op::select: return run([](In a, In b, In c) { return std::isnan(a) ? a : a != 0 ? b : c; });
    case Op::less: return run([](In a, In b, In) { return a < b ? 1.0 : a >= b ? 0.0 : NAN; });
    default: return run([op](In a, In b, In c) { return compute(op, a, b, c); });
  }
}

[[gnu::always_inline]] inline void run_once(std::span<const Instruction> instructions, double* r) {
  for (const Instruction& i : instructions) {
    dispatch(i.op, [&](const auto& f) { r[i.result] = f(r[i.a], r[i.b], r[i.c]); });
  }
}

template <class Function>
void map_rows(const Function& f, int count, double* __restrict result, const double* a, const double* b,
              const double* c) {
  for (int j = 0; j < count; ++j) result[j] = f(a[j], b[j], c[j]);
}

void run_chunk(std::span<const Instruction> instructions, double* r, std::ptrdiff_t stride, int count) {
  for (const Instruction& i : instructions) {
    dispatch(i.op, [&](const auto& f) {
      map_rows(f, count, r + i.result * stride, r + i.a * stride, r + i.b * stride, r + i.c * stride);
    });
  }
}

/// An instruction that runs itself and then the next, which takes half the work of a loop with a switch.
struct Link {
  void (*run)(const Link* link, double* r);
  Instruction instruction;
};

template <class Function>
void run_link(const Link* link, double* r) {
  const Instruction& i = link->instruction;
  if constexpr (std::is_empty_v<Function>) {
    r[i.result] = Function{}(r[i.a], r[i.b], r[i.c]);
  } else {
    r[i.result] = compute(i.op, r[i.a], r[i.b], r[i.c]);
  }
  link[1].run(link + 1, r);
}

/// A program whose body is also laid out as chains of links. The chains are short, as without optimisation
/// each link takes a frame of the stack.
struct LinkedProgram : Program {
  static constexpr std::size_t chain_length = 64;  ///< With the link that ends it.

  explicit LinkedProgram(Program program) : Program(std::move(program)) {
    const Link end{[](const Link*, double*) {}, {}};
    links.reserve(body.size() + body.size() / (chain_length - 1) + 1);
    for (const Instruction& i : body) {
      if ((links.size() + 1) % chain_length == 0) links.push_back(end);
      dispatch(i.op, [&]<class Function>(const Function&) { links.push_back({run_link<Function>, i}); });
    }
    links.push_back(end);
  }

  std::vector<Link> links;
};

const std::shared_ptr<const Program>& empty_program() {
  static const std::shared_ptr<const Program> program = std::make_shared<const LinkedProgram>(Program{});
  return program;
}

}  // namespace

Tape::Tape() : program_(empty_program()) {}

Tape::Tape(const Graph& graph, std::span<const Node> outputs)
    : program_(std::make_shared<const LinkedProgram>(compile(graph, outputs))),
      registers_(program_->registers) {}

int Tape::output_count() const { return static_cast<int>(program_->outputs.size()); }

void Tape::set_parameters(std::span<const double> parameters) {
  std::uint64_t changed = prologue_done_ ? 0 : 1;
  for (const Load& load : program_->parameters) {
    double& held = registers_[load.target];
    changed |= std::bit_cast<std::uint64_t>(held) ^ std::bit_cast<std::uint64_t>(parameters[load.input]);
    held = parameters[load.input];
  }
  if (changed == 0) return;
  run_once(program_->prologue, registers_.data());
  prologue_done_ = true;
  batch_current_ = false;
}

void Tape::evaluate(std::span<const double> variables, std::span<double> outputs) {
  const auto& program = static_cast<const LinkedProgram&>(*program_);
  double* registers = registers_.data();
  for (const Load& load : program.variables) registers[load.target] = variables[load.input];
  for (std::size_t first = 0; first < program.links.size(); first += LinkedProgram::chain_length) {
    program.links[first].run(&program.links[first], registers);
  }
  double* output = outputs.data();
  for (const int source : program.outputs) *output++ = registers[source];
}

void Tape::prepare_batch() {
  if (chunk_ == 0) {
    constexpr std::size_t cache_doubles = 4096;
    chunk_ = 8 * static_cast<int>(std::clamp<std::size_t>(cache_doubles / 8 / (registers_.size() + 1), 2, 8));
    batch_.resize(registers_.size() * chunk_);
  }
  for (int i = 0; i < program_->fixed_count; ++i) std::fill_n(&batch_[i * chunk_], chunk_, registers_[i]);
  batch_current_ = true;
}

void Tape::evaluate_batch(int points, std::span<const double> variables, std::span<double> outputs) {
  if (!batch_current_) prepare_batch();
  const Program& program = *program_;
  const std::ptrdiff_t stride = chunk_;
  for (int first = 0; first < points; first += chunk_) {
    const int count = std::min(chunk_, points - first);
    for (const Load& load : program.variables) {
      std::copy_n(&variables[std::ptrdiff_t{load.input} * points + first], count,
                  &batch_[load.target * stride]);
    }
    run_chunk(program.body, batch_.data(), stride, count);
    for (std::size_t i = 0; i < program.outputs.size(); ++i) {
      std::copy_n(&batch_[program.outputs[i] * stride], count, &outputs[i * points + first]);
    }
  }
}

void Tape::evaluate_series(int terms, std::span<const std::complex<double>> variables,
                           std::span<std::complex<double>> outputs) {
  if (terms < 1 || terms > max_series_terms) {
    throw std::invalid_argument("evaluate_series needs 1 <= terms <= max_series_terms");
  }
  const Program& program = *program_;
  series_.assign(registers_.size() * terms, 0.0);
  const auto at = [&](int index) { return &series_[static_cast<std::size_t>(index) * terms]; };
  for (int i = 0; i < program.fixed_count; ++i) *at(i) = registers_[i];
  for (const Load& load : program.variables)
    std::copy_n(&variables[load.input * terms], terms, at(load.target));
  for (const Instruction& i : program.body)
    compute_series(i.op, terms, at(i.a), at(i.b), at(i.c), at(i.result));
  for (int i = 0; i < output_count(); ++i) std::copy_n(at(program.outputs[i]), terms, &outputs[i * terms]);
}

}  // namespace taufold::model
