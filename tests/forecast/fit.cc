// Fits the forecast's constants on generated streams, starting from the present ones, and prints
// them in the form of core/rules/forecast/constants.cc.
//
// It is an evolution strategy: each trial packs a fresh lesson with the constants moved at random
// one way and then the other, and Adam follows the differences in the loss.
#include <fmt/core.h>

#include <bit>
#include <cstddef>
#include <string_view>

#include "ahpack/tests/forecast/trials.h"

namespace ahpack::test {
namespace {

using forecast::Constants;
using Numbers = std::array<int, sizeof(Constants) / sizeof(int)>;

// A member of the constants, with the size of a random move of each of its numbers.
struct Field {
  const char* name;
  std::vector<double> moves;
};

struct Group {
  std::string_view name;
  std::vector<Field> fields;
};

std::vector<Group> Groups() {
  const std::vector<Field> learning = {
      {"round_up", {60}},      {"blur", {300}},  {"blur_by_count", {50}}, {"blur_weight", {300}},
      {"blur_outside", {400}}, {"prior", {300}}, {"drift_noise", {100}},  {"drift", {300}}};
  // The horizon's factor would only stand in for the others, so it stays.
  const std::vector<Field> pricing = {
      {"horizon", {0}},
      {"head_start", {300}},
      {"brief", {250}},
      {"run", {100}},
      {"contest", {400}},
      {"detour", {400}},
      {"supply", {400, 100, 200, 150, 200, 250, 150, 150, 150, 250}},
      {"sharing", {400}},
      {"crowding", {200, 50, 120, 80, 100, 150, 80, 80, 80, 120}},
      {"crowding_by_behind", {80}},
      {"crowding_by_fitting", {70}},
      {"crowding_by_reach", {70}},
      {"crowding_by_gap", {70}},
      {"alone", {80}},
      {"above", {300}},
      {"below", {300}},
      {"second", {300}},
      {"far_above", {350}},
      {"far_below", {350}},
      {"far_by_horizon", {80}},
      {"far_range", {300}},
      {"slope", {300}},
      {"toll", {350, 100, 200, 150, 200, 250, 150, 150, 150, 250}},
      {"toll_behind", {200, 50, 100, 120, 100, 150, 80, 80, 80, 120}},
      {"toll_ahead", {350}},
      {"lean", {450}}};
  const std::vector<Field> slots = {
      {"balance", {150}},   {"sharpness", {250}},   {"floor", {350}},
      {"room_mean", {100}}, {"room_spread", {200}}, {"room_width", {250}},
      {"need_mean", {150}}, {"need_spread", {200}}, {"need_width", {250}}};
  return {{"learning", learning}, {"open_ended", pricing}, {"doubted", pricing},
          {"trusted", pricing},   {"few_open", pricing},   {"hurried", pricing},
          {"slots", slots}};
}

struct Stage {
  Subject subject;
  std::vector<std::string_view> groups;
  int steps;
};

struct Knob {
  size_t index;
  double move;
  double value;
  double gradient = 0, mean = 0, square = 0, sum = 0;
};

std::vector<Knob> Knobs(const Stage& stage, const Numbers& numbers) {
  std::vector<Knob> knobs;
  size_t index = 0;
  for (const Group& group : Groups()) {
    const bool fitted = std::ranges::count(stage.groups, group.name) > 0;
    for (const Field& field : group.fields) {
      for (const double move : field.moves) {
        if (fitted && move > 0) knobs.push_back({index, move, 1.0 * numbers.at(index)});
        ++index;
      }
    }
  }
  return knobs;
}

// Adds one trial's part to the gradients.
void Probe(const Trial& trial, Draws& draws, const Numbers& numbers, std::vector<Knob>& knobs) {
  // So that no one lesson steers the fit.
  constexpr double kMostDifference = 1;
  Numbers up = numbers;
  Numbers down = numbers;
  for (const Knob& knob : knobs) {
    const double move = draws.Below(2) == 0 ? knob.move : -knob.move;
    up[knob.index] = static_cast<int>(std::lround(knob.value + move));
    down[knob.index] = static_cast<int>(std::lround(knob.value - move));
  }
  const double difference = std::clamp(
      trial.Loss(std::bit_cast<Constants>(up)) - trial.Loss(std::bit_cast<Constants>(down)),
      -kMostDifference, kMostDifference);
  for (Knob& knob : knobs)
    knob.gradient += up[knob.index] > down[knob.index] ? difference : -difference;
}

// The result is the mean over the last half of the steps.
void Fit(const Stage& stage, Draws& draws, Numbers& numbers) {
  constexpr int kTrialsPerStep = 40;
  std::vector<Knob> knobs = Knobs(stage, numbers);
  const int averaged = stage.steps / 2;
  for (int step = 1; step <= stage.steps; ++step) {
    for (int i = 0; i < kTrialsPerStep; ++i)
      Probe(Trial(stage.subject, draws), draws, numbers, knobs);
    const double rate = std::lerp(0.07, 0.015, 1.0 * step / stage.steps);
    for (Knob& knob : knobs) {
      knob.mean = std::lerp(knob.mean, knob.gradient, 0.3);
      knob.square =
          std::lerp(knob.square, knob.gradient * knob.gradient, std::max(0.02, 1.0 / step));
      knob.value -= rate * knob.move * knob.mean / std::sqrt(knob.square + 1e-12);
      knob.gradient = 0;
      if (step > stage.steps - averaged) knob.sum += knob.value;
    }
  }
  for (const Knob& knob : knobs)
    numbers[knob.index] = static_cast<int>(std::lround(knob.sum / averaged));
}

void Print(const Numbers& numbers) {
  fmt::print(
      "#include \"ahpack/core/rules/forecast/constants.h\"\n\nnamespace ahpack::forecast {{\n\n"
      "const Constants kConstants = {{\n");
  for (size_t index = 0; const Group& group : Groups()) {
    std::string fields;
    for (const Field& field : group.fields) {
      std::string values;
      for (size_t i = 0; i < field.moves.size(); ++i)
        values += fmt::format("{}{}", i > 0 ? ", " : "", numbers.at(index++));
      if (field.moves.size() > 1) values = fmt::format("{{{}}}", values);
      fields += fmt::format("{}.{} = {}", fields.empty() ? "" : ", ", field.name, values);
    }
    fmt::print("    .{} = {{{}}},\n", group.name, fields);
  }
  fmt::print("}};\n\n}}  // namespace ahpack::forecast\n");
}

Numbers FitAll() {
  using enum Subject;
  const std::vector<Stage> stages = {{kOpenEnded, {"learning", "open_ended"}, 450},
                                     {kTold, {"doubted", "trusted"}, 450},
                                     {kFewOpen, {"few_open"}, 300},
                                     {kHurried, {"hurried"}, 120},
                                     {kSlots, {"slots"}, 120}};
  auto numbers = std::bit_cast<Numbers>(forecast::kConstants);
  for (std::uint64_t seed = 1; const Stage& stage : stages) {
    fmt::print(stderr, "Fitting {}\n", stage.groups.back());
    Draws draws(seed++);
    Fit(stage, draws, numbers);
  }
  return numbers;
}

}  // namespace
}  // namespace ahpack::test

int main() try {
  ahpack::test::Print(ahpack::test::FitAll());
} catch (const std::exception& error) {
  static_cast<void>(std::fprintf(stderr, "forecast_fit: %s\n", error.what()));
  return 1;
}
