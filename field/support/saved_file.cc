#include "field/support/saved_file.h"

#include <algorithm>
#include <climits>
#include <istream>
#include <stdexcept>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "field/parse.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/text.h"

namespace polydisc::internal {
namespace {

// Copying and printing JSON recurse, and an object finds a key by trying each.
constexpr size_t kMaxNesting = 32;
constexpr size_t kMaxKeys = 1000;

constexpr size_t kPieceBytes = 1 << 16;

// An entry of a packed list is a tag and a number, in groups of 7 bits. A text follows its length.
constexpr char kNatural = 'n';
constexpr char kNegative = '-';
constexpr char kText = 't';

void CheckSize(size_t size, std::optional<size_t> expected) {
  if (expected && size != *expected)
    throw std::domain_error(
        absl::StrCat("a list has ", size, " entries, and should have ", *expected));
}

std::string Message(const std::exception& error) {
  const absl::string_view what = error.what();
  return std::string(what.substr(absl::StartsWith(what, "[json") ? what.find("] ") + 2 : 0, 200));
}

}  // namespace

// Builds an OpenedFile from the events of the JSON parser, whose names the methods have.
class FileParser {
 public:
  explicit FileParser(OpenedFile& file) : file_(file) {}

  bool null() { return Add(nullptr); }
  bool boolean(bool value) { return Add(value); }
  bool number_float(double value, const std::string& /*text*/) { return Add(value); }
  bool binary(Json::binary_t& /*value*/) { return Add(nullptr); }
  bool number_unsigned(uint64_t value) {
    return list_ != nullptr ? Pack(kNatural, value) : Add(value);
  }
  bool number_integer(int64_t value) {
    return list_ != nullptr ? Pack(kNegative, 0 - static_cast<uint64_t>(value)) : Add(value);
  }
  bool string(std::string& value) {
    if (list_ == nullptr) return Add(value);
    Pack(kText, value.size());
    list_->bytes_ += value;
    return true;
  }

  bool key(std::string& key) {
    key_ = key;
    if (open_.back().json->size() >= kMaxKeys)
      throw std::domain_error(absl::StrCat("an object is past the limit of ", kMaxKeys, " keys"));
    return true;
  }

  bool start_object(size_t /*size*/) {
    return Open(Json::object(), !open_.empty() && open_.back().json->is_object() &&
                                    (key_ == "vertices" || key_ == "discs" || key_ == "labels"));
  }
  bool end_object() { return end_array(); }

  bool start_array(size_t /*size*/) {
    if (open_.empty() || !open_.back().has_long_lists) return Open(Json::array(), false);
    Add(Json::binary({}, file_.lists.size()));
    list_ = &file_.lists.emplace_back();
    return true;
  }
  bool end_array() {
    if (std::exchange(list_, nullptr) == nullptr) open_.pop_back();
    return true;
  }

  static bool parse_error(size_t /*position*/, const std::string& /*token*/,
                          const std::exception& error) {
    throw std::domain_error(Message(error));
  }

 private:
  struct Container {
    Json* json;
    bool has_long_lists;
  };

  Json& Place(Json value) {
    if (list_ != nullptr)
      throw std::domain_error("the list " + Quoted(key_) +
                              " may hold only whole numbers and texts");
    if (open_.empty()) return file_.json = std::move(value);
    Json& parent = *open_.back().json;
    return parent.is_object() ? parent[key_] = std::move(value)
                              : parent.emplace_back(std::move(value));
  }

  bool Add(Json value) {
    Place(std::move(value));
    return true;
  }

  bool Open(Json container, bool has_long_lists) {
    if (open_.size() == kMaxNesting)
      throw std::domain_error(absl::StrCat("it is nested past the limit of ", kMaxNesting));
    open_.push_back({&Place(std::move(container)), has_long_lists});
    return true;
  }

  bool Pack(char tag, uint64_t number) {
    ++list_->size_;
    list_->bytes_ += tag;
    for (; number >= 128; number >>= 7) list_->bytes_ += static_cast<char>(number | 128);
    list_->bytes_ += static_cast<char>(number);
    return true;
  }

  OpenedFile& file_;
  std::vector<Container> open_;
  std::string key_;
  LongList* list_ = nullptr;
};

namespace {

// `parse` sends the events of the file to its argument.
absl::Status Parse(const std::function<void(FileParser&)>& parse, const Format& format,
                   const ReadOpened& read) {
  try {
    OpenedFile file;
    FileParser parser(file);
    parse(parser);
    if (file.json.value("format", "") != format.name)
      return BadInput("this is not a ", format.name, " file; its \"format\" is ",
                      Quoted(file.json.value("format", "missing")));
    file.version = ToInt(file.json.at("version"));
    if (file.version > format.version)
      return BadInput("a newer polydisc saved this file, in format version ", file.version,
                      "; this one reads up to version ", format.version);
    return At("the file is damaged",
              file.version < 1 ? BadInput("versions start at 1") : read(file));
  } catch (const Json::exception& error) {
    return BadInput("the file is damaged: ", Message(error));
  } catch (const std::domain_error& error) {
    return BadInput("the file is damaged: ", error.what());
  }
}

}  // namespace

std::string Dump(const Json& json, int indent) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace) + "\n";
}

Json FileSaver::Integers(int size, std::function<int64_t(int)> entry) {
  lists_.push_back({size, [entry = std::move(entry)](int i, std::string& text) {
                      absl::StrAppend(&text, entry(i));
                    }});
  return Json::binary({}, lists_.size() - 1);
}

Json FileSaver::Texts(int size, std::function<std::string(int)> entry) {
  lists_.push_back({size, [entry = std::move(entry)](int i, std::string& text) {
                      const std::string own = entry(i);
                      if (std::ranges::all_of(own, [](char c) {
                            return c >= ' ' && c <= '~' && c != '"' && c != '\\';
                          })) {
                        absl::StrAppend(&text, "\"", own, "\"");
                      } else {
                        text += Dump(own);
                        text.pop_back();
                      }
                    }});
  return Json::binary({}, lists_.size() - 1);
}

void FileSaver::Append(const Json& json, std::string& text, const WritePiece& write) const {
  const auto end_entry = [&] {
    if (text.size() > kPieceBytes) {
      write(text);
      text.clear();
    }
    text += ',';
  };
  const auto close = [&](char bracket) {
    if (text.back() == ',') text.pop_back();
    text += bracket;
  };
  if (json.is_binary()) {
    const List& list = lists_[json.get_binary().subtype()];
    text += '[';
    for (int i = 0; i < list.size; ++i) {
      list.append(i, text);
      end_entry();
    }
    close(']');
  } else if (json.is_structured()) {
    text += json.is_object() ? '{' : '[';
    for (auto entry = json.begin(); entry != json.end(); ++entry) {
      if (json.is_object()) absl::StrAppend(&text, "\"", entry.key(), "\":");
      Append(*entry, text, write);
      end_entry();
    }
    close(json.is_object() ? '}' : ']');
  } else {
    text += Dump(json);
    text.pop_back();
  }
}

absl::Status FileSaver::Save(const Json& json, const std::string& path) const {
  return WritePieces(path, [&](const WritePiece& write) {
    std::string text;
    Append(json, text, write);
    write(text + "\n");
  });
}

uint64_t LongList::Take(char tag, const char* what) {
  if (position_ == bytes_.size() || bytes_[position_] != tag)
    throw std::domain_error(absl::StrCat("an entry of a list is not ", what));
  ++position_;
  uint64_t number = 0;
  for (int shift = 0;; shift += 7) {
    const auto byte = static_cast<unsigned char>(bytes_[position_++]);
    number |= uint64_t{byte & 127U} << shift;
    if (byte < 128) return number;
  }
}

int LongList::NextInt() {
  const bool negative = bytes_[position_] == kNegative;
  const uint64_t size = Take(negative ? kNegative : kNatural, "a whole number");
  if (size > INT_MAX) throw std::domain_error("an entry of a list is too large");
  return negative ? -static_cast<int>(size) : static_cast<int>(size);
}

uint64_t LongList::NextUnsigned() { return Take(kNatural, "a whole number from 0 up"); }

absl::string_view LongList::NextText() {
  const size_t length = Take(kText, "a text");
  position_ += length;
  return absl::string_view(bytes_).substr(position_ - length, length);
}

LongList OpenedFile::Take(const Json& placeholder, std::optional<size_t> size) {
  if (!placeholder.is_binary()) throw std::domain_error("a list was expected");
  LongList list = std::exchange(lists[placeholder.get_binary().subtype()], {});
  CheckSize(list.size(), size);
  return list;
}

absl::Status ParseSaved(absl::string_view text, const Format& format, const ReadOpened& read) {
  if (!absl::StartsWith(Trim(text), "{"))
    return BadInput("this is not a ", format.name, " file, which is JSON that Polydisc has saved");
  RETURN_IF_ERROR(CheckAllDecoded(text));
  return Parse([&](FileParser& parser) { Json::sax_parse(text.begin(), text.end(), &parser); },
               format, read);
}

absl::Status OpenSaved(InputFile& file, const std::string& path, const Format& format,
                       const ReadOpened& read) {
  // A file that starts otherwise has been through another program, which may have recoded it.
  if (!absl::StartsWith(file.Peek(), "{\"")) {
    ASSIGN_OR_RETURN(const std::string text, file.RestAsText());
    return At(FileName(path), ParseSaved(text, format, read));
  }
  std::istream stream(&file);
  const absl::Status status =
      Parse([&](FileParser& parser) { Json::sax_parse(stream, &parser); }, format, read);
  return file.status().ok() ? At(FileName(path), status) : file.status();
}

int ToInt(const Json& json) {
  if (!json.is_number_integer() || json.get<double>() < INT_MIN || json.get<double>() > INT_MAX) {
    throw std::domain_error("a whole number was expected, not " + Quoted(json.dump()));
  }
  return json.get<int>();
}

std::vector<int> ToInts(const Json& json) {
  std::vector<int> numbers;
  for (const Json& number : ToArray(json)) numbers.push_back(ToInt(number));
  return numbers;
}

const Json::array_t& ToArray(const Json& json, std::optional<size_t> size) {
  const auto& array = json.get_ref<const Json::array_t&>();
  CheckSize(array.size(), size);
  return array;
}

const std::string& ToText(const Json& json) { return json.get_ref<const std::string&>(); }

void SetField(Json& json, const Field& field) {
  json["field"] = field.name();
  json["base"] = field.base().ToString();
}

absl::StatusOr<Field> ToField(const Json& json) {
  return FieldWithBase(ToText(json.at("field")), ToText(json.at("base")));
}

absl::StatusOr<Field> FieldWithBase(const std::string& name, const std::string& base) {
  ASSIGN_OR_RETURN(Field field, ParseField(name));
  if (base.empty() || base == field.base().ToString()) return field;
  uint64_t integer = 0;
  if (base != "e" && !(absl::SimpleAtoi(base, &integer) && integer >= 2 && integer <= INT64_MAX)) {
    return BadInput("the base must be e or an integer from 2 to the limit of 2^63, not ",
                    Quoted(base));
  }
  return ParseField(name, base == "e" ? Base::E() : Base::Integer(integer));
}

}  // namespace polydisc::internal
