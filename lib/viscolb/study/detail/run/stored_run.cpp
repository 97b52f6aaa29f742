#include <fmt/format.h>

#include <algorithm>
#include <viscolb/core/detail/collective.hpp>
#include <viscolb/study/detail/run/options.hpp>
#include <viscolb/study/detail/run/stored_run.hpp>

namespace viscolb::detail::study {
namespace {

const std::string& get(const Attachments& attachments, const std::string& name) {
  if (attachments.count(name) == 0)
    throw FileError(fmt::format("the checkpoint was not written by the viscolb program: it has no {}", name));
  return attachments.at(name);
}

/// Each text is followed by a zero byte.
std::string joined(const std::vector<std::string>& texts) {
  std::string bytes;
  for (const std::string& text : texts) bytes += text + '\0';
  return bytes;
}

std::vector<std::string> texts_in(const std::string& bytes) {
  const std::vector<std::string_view> parts = split(bytes, '\0');
  return {parts.begin(), parts.end() - 1};
}

std::string packed(const Arguments& arguments) {
  std::vector<std::string> texts;
  for (const std::string& name : arguments.names()) {
    for (const std::string& word : arguments.words(name)) texts.insert(texts.end(), {name, word});
  }
  return joined(texts);
}

Arguments unpacked(const std::string& bytes, const std::vector<Option>& options) {
  const std::vector<std::string> texts = texts_in(bytes);
  Arguments arguments;
  for (std::size_t i = 0; i + 1 < texts.size(); i += 2) {
    const auto option =
        std::find_if(options.begin(), options.end(), [&](const Option& one) { return one.name == texts[i]; });
    if (option == options.end())
      throw FileError(fmt::format("the checkpoint is from a newer viscolb, which has {}", texts[i]));
    arguments.add(*option, texts[i + 1]);
  }
  return arguments;
}

}  // namespace

Path find_checkpoint(const Path& given) {
  std::error_code ignored;
  Path path = std::filesystem::is_regular_file(given, ignored) ? given : given / checkpoint_name;
  if (!std::filesystem::exists(path, ignored))
    throw FileError(fmt::format("found no checkpoint: there is no {}", path.string()));
  return path;
}

void store_command(Attachments& attachments, const std::string& command, const Arguments& arguments) {
  attachments["command"] = command;
  attachments["first_format"] = "2";
  attachments["flow_arguments"] = packed(arguments);
}

std::string stored_command(const Attachments& attachments) { return get(attachments, "command"); }

bool began_in_format_1(const Attachments& attachments) { return attachments.count("first_format") == 0; }

Arguments stored_flow_arguments(const Attachments& attachments, const std::vector<Option>& options) {
  return unpacked(get(attachments, "flow_arguments"), options);
}

void store_run_options(Attachments& attachments, const Arguments& options) {
  attachments["run_options"] = packed(lasting_options(options));
}

Arguments stored_run_options(const Attachments& attachments) {
  return unpacked(get(attachments, "run_options"), run_options());
}

void RunRecord::store(Attachments& attachments) const {
  attachments["record"] = to_bytes(std::vector<double>{
      conformation.smallest_eigenvalue, conformation.largest_trace, seconds, stepping_seconds, typical_speed,
      solid_fraction, time_step, balance.peak, balance.worst, static_cast<double>(balance.worst_step)});
  std::vector<std::string> names;
  std::vector<double> numbers;
  for (const Sample& sample : history) {
    numbers.push_back(static_cast<double>(sample.step));
    for (const Measurement& measurement : sample.measurements) {
      if (&sample == &history.front()) names.push_back(measurement.name);
      numbers.insert(numbers.end(), {measurement.value, measurement.scale});
    }
  }
  attachments["history_names"] = joined(names);
  attachments["history"] = to_bytes(numbers);
}

RunRecord RunRecord::of_checkpoint(const Path& checkpoint) {
  const Attachments attachments = read_attachments(checkpoint);
  return attachments.count("record") != 0 ? stored(attachments) : RunRecord{};
}

RunRecord RunRecord::stored(const Attachments& attachments) {
  const std::vector<double> head = from_bytes<double>(get(attachments, "record"));
  RunRecord record{{}, {head.at(0), head.at(1)}, head.at(2), head.at(3), head.at(4), head.at(5)};
  const std::vector<std::string> names = texts_in(get(attachments, "history_names"));
  const std::vector<double> numbers = from_bytes<double>(get(attachments, "history"));
  for (std::size_t i = 0; i < numbers.size();) {
    Sample& sample = record.history.emplace_back(Sample{static_cast<Index>(numbers[i++]), {}});
    for (const std::string& name : names) {
      sample.measurements.push_back({name, numbers.at(i), numbers.at(i + 1)});
      i += 2;
    }
  }
  if (head.size() > 6) {
    record.time_step = head.at(6);
    record.balance = {head.at(7), head.at(8), static_cast<Index>(head.at(9))};
  } else if (std::count(names.begin(), names.end(), "time") > 0 && record.history.back().step > 0) {
    record.time_step = record.history.back()["time"] / static_cast<double>(record.history.back().step);
  }
  return record;
}

}  // namespace viscolb::detail::study
