// Users' names, on their way into files.
#pragma once

#include <fmt/format.h>

#include <cctype>
#include <string>

namespace viscolb::detail::study {

/// It stays one field, and a spreadsheet does not take it for a formula.
inline std::string as_csv_field(const std::string& name) {
  const bool looks_like_formula = name.find_first_of("=+-@") == name.find_first_not_of(' ') && !name.empty();
  if (!looks_like_formula && name.find_first_of(",;\" ") == std::string::npos) return name;
  std::string field = looks_like_formula ? "\"'" : "\"";
  for (const char letter : name) field.append(letter == '"' ? 2 : 1, letter);
  return field + '"';
}

/// It cannot lead to another folder, and two names stay two.
inline std::string as_file_stem(const std::string& name) {
  std::string stem;
  for (const char letter : name) {
    const auto byte = static_cast<unsigned char>(letter);
    const bool is_plain = byte >= 0x80 || std::isalnum(byte) != 0 || letter == '-' || letter == '_';
    stem += is_plain ? std::string(1, letter) : fmt::format("%{:02X}", byte);
  }
  return stem;
}

}  // namespace viscolb::detail::study
