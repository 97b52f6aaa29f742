// Files as people save them. Everything here throws InputError.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>
#include <viscolb/core/detail/files.hpp>

namespace viscolb::detail::study {

/// Refuses what is not a plain file, or is larger than the limit, before reading any of it.
void require_readable(const Path& path, double max_bytes);
std::string read_bytes(const Path& path, double max_bytes);

/// UTF-8 with \n, from UTF-8, UTF-16 or UTF-32 with any line ends. Which code page other bytes are from cannot be
/// known, so they become `unknown_letter`, which does no harm in a comment.
std::string decode_text(std::string bytes);
constexpr std::string_view unknown_letter = "\xef\xbf\xbd";

std::string lower_case(std::string text);
std::string_view trimmed(std::string_view text);
std::vector<std::string_view> split(std::string_view text, char separator);
/// What lies between runs of white space.
std::vector<std::string_view> words_of(std::string_view text);

/// Finite, and in the C locale's form.
std::optional<double> parse_number(std::string_view text);

/// The choice at the least edit distance from the word.
std::string nearest_word(const std::string& word, const std::vector<std::string>& choices);

}  // namespace viscolb::detail::study
