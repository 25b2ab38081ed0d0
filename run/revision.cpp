#include "run/revision.hpp"

#include "base/settings/setting_text.hpp"

#include <fstream>

namespace scoria::run {

Arithmetic readRevision(const std::filesystem::path& goldenFolder) {
    const std::filesystem::path path = goldenFolder / kRevisionFile;
    if (!exists(symlink_status(path))) {
        return Arithmetic::Revision1;
    }
    std::string text(256, '\0');
    std::ifstream file(path, std::ios::binary);
    text.resize(file.read(text.data(), std::ssize(text)).gcount());
    // An editor may have saved it as UTF-16, or with a byte order mark.
    std::erase_if(text, [](char byte) { return byte == 0 || static_cast<unsigned char>(byte) >= 0x80; });
    for (auto number = static_cast<int>(kNewestArithmetic); number > 0; --number) {
        if (unwrapped(text) == std::to_string(number)) {
            return static_cast<Arithmetic>(number);
        }
    }
    throw std::runtime_error(path.string() + " must hold one number from 1 to " + numberOf(kNewestArithmetic) +
                             ", the revision of the arithmetic; a higher one needs a newer Scoria");
}

void writeRevision(const std::filesystem::path& folder, Arithmetic revision) {
    if (!(std::ofstream(folder / kRevisionFile) << numberOf(revision) << '\n' << std::flush)) {
        throw std::runtime_error("cannot write " + (folder / kRevisionFile).string());
    }
}

std::string numberOf(Arithmetic revision) {
    return std::to_string(static_cast<int>(revision));
}

} // namespace scoria::run
