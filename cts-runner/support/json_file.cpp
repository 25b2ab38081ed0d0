#include "cts-runner/support/json_file.hpp"

#include "cts-runner/support/error.hpp"
#include "cts-runner/support/files.hpp"
#include "cts-runner/support/text.hpp"

#include <json/reader.h>
#include <memory>

namespace scoria::cts {

Json::Value readJsonObject(const std::string& path) {
    const std::string text = readFile(path);
    const std::unique_ptr<Json::CharReader> reader(Json::CharReaderBuilder().newCharReader());
    Json::Value root;
    std::string error;
    if (!reader->parse(text.data(), text.data() + text.size(), &root, &error) || !root.isObject()) {
        fail("{} is not a JSON object. {}", path, oneLine(error, 100));
    }
    return root;
}

} // namespace scoria::cts
