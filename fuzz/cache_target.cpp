// The readers of pipeline cache data, disk cache entries and shader binaries. The first byte picks one. The rest is
// read as it is, and also as contents to which the target adds right seals and checksums, so that what lies behind
// them is reached.
#include "fuzz/target.hpp"
#include "icd/pipeline/shader_binary.hpp"
#include "jit/runtime/code_record.hpp"
#include "jit/runtime/code_store.hpp"
#include "jit/runtime/disk_cache.hpp"
#include "jit/runtime/machine_code.hpp"
#include "jit/shader/shader.hpp"

#include <algorithm>
#include <cstring>
#include <filesystem>
#include <fstream>

namespace scoria::fuzz {
namespace {

using namespace jit;
using Data = std::vector<std::byte>;

/// What befalls data after it is written: some bytes are changed, and its end is lost.
class Damage {
public:
    explicit Damage(Bytes& input)
        : place_(takeNumber(input, 2)), lostBytes_(takeNumber(input, 1)), pattern_(takeNumber(input, 4)) {}

    [[nodiscard]] Data of(Data data) const {
        for (size_t i = 0; i < sizeof pattern_ && place_ + i < data.size(); ++i) {
            data[place_ + i] ^= static_cast<std::byte>(pattern_ >> (8 * i));
        }
        data.erase(data.end() - std::min<ptrdiff_t>(lostBytes_, std::ssize(data)), data.end());
        return data;
    }

private:
    uint32_t place_;
    uint32_t lostBytes_;
    uint32_t pattern_;
};

/// Nothing runs the code.
bool loads(const std::optional<Data>& blob) {
    return blob && MachineCode::load(*blob) != nullptr;
}

bool isRightOrAbsent(const std::optional<Data>& found, Bytes code) {
    return !found || std::ranges::equal(*found, code);
}

/// The contents are routines, each after its size.
bool readPipelineCache(Bytes input) {
    const CodeSeal seal(Secret{1});
    const auto givesNothing = [&](Bytes data) {
        CodeStore store;
        store.deserialize(data, seal);
        return store.isEmpty();
    };
    expect(givesNothing(input), "data made without the secret gives no code");
    const Damage damage(input);
    std::vector<CodeRecord> records;
    Data data;
    Data forged;
    while (!input.empty()) {
        const size_t wanted = takeNumber(input, 2);
        records.push_back({Hash{}.with(records.size()), input.first(std::min(wanted, input.size()))});
        records.back().appendTo(data, seal);
        records.back().appendTo(forged, records.size() % 2 != 0 ? CodeSeal::checksum() : CodeSeal(Secret{2}));
        input = input.subspan(records.back().code.size());
    }
    expect(givesNothing(forged) && givesNothing(damage.of(forged)), "data with another seal gives no code");
    CodeStore whole;
    CodeStore damaged;
    whole.deserialize(data, seal);
    damaged.deserialize(damage.of(data), seal);
    bool allLoad = true;
    for (const CodeRecord& record : records) {
        expect(isRightOrAbsent(damaged.find(record.key), record.code), "damage gives no other code");
        expect(whole.find(record.key) == Data(record.code.begin(), record.code.end()), "whole data gives its code");
        allLoad &= loads(whole.find(record.key));
    }
    damaged.merge(whole);
    expect(damaged.serialize(seal) == whole.serialize(seal), "merging restores what damage lost");
    expect(whole.serialize(seal, data.size() / 2).size() <= data.size() / 2, "saved data keeps to its room");
    return allLoad;
}

/// The contents are the file that should hold the secret.
void readSecretFile(Bytes input) {
    const DiskCache cache(scratchFolder());
    const std::string path = scratchFolder() + "/secret";
    writeScratchFile(path, input);
    std::filesystem::permissions(path, std::filesystem::perms::owner_read | std::filesystem::perms::owner_write);
    const std::optional<Secret> secret = cache.secret(DiskCache::IfMissing::Create);
    expect(secret && secret != Secret{}, "a folder keeps a secret, whatever it held");
    expect(cache.secret(DiskCache::IfMissing::GiveNothing) == secret, "the secret lasts");
    std::filesystem::remove(path);
}

/// The contents are one routine.
bool readDiskEntry(Bytes input) {
    const Bytes raw = input;
    readSecretFile(raw);
    const Damage damage(input);
    const DiskCache cache(scratchFolder());
    const Hash key = {1, 2};
    cache.add(key, input);
    const std::optional<Data> found = cache.find(key);
    expect(found && isRightOrAbsent(found, input), "an entry gives its code");
    const std::filesystem::path path = std::filesystem::directory_iterator(scratchFolder())->path();
    Data entry(std::filesystem::file_size(path));
    std::ifstream(path, std::ios::binary).read(reinterpret_cast<char*>(entry.data()), std::ssize(entry));
    writeScratchFile(path, damage.of(entry));
    expect(isRightOrAbsent(cache.find(key), input), "damage gives no other code");
    writeScratchFile(path, raw);
    loads(cache.find(key));
    std::filesystem::remove(path);
    return loads(found);
}

/// The contents are all that follows the checksum, for a compute shader.
bool readShaderBinary(Bytes input) {
    const Hash origin = {3, 4};
    ShaderBinary::read(input, origin);
    const Damage damage(input);
    const Hash checksum = origin.withBytes(input);
    Data data(sizeof checksum);
    std::memcpy(data.data(), &checksum, sizeof checksum);
    data.insert(data.end(), input.begin(), input.end());
    expect(damage.of(data) == data || !ShaderBinary::read(damage.of(data), origin), "damage is found");
    expect(!ShaderBinary::read(data, {}), "a binary of another origin is refused");
    const std::optional<ShaderBinary> binary = ShaderBinary::read(data, origin);
    if (!binary) {
        return false;
    }
    expect(binary->write(origin) == data, "a binary is written as it was read");
    const VkSpecializationInfo constants = binary->specialization();
    try {
        Shader::create({binary->words,
                        VK_SHADER_STAGE_COMPUTE_BIT,
                        {binary->entryPoint.begin(), binary->entryPoint.end()},
                        &constants});
    } catch (const ShaderError&) {
        return false;
    }
    return true;
}

} // namespace

bool consume(Bytes input) {
    // make_seeds.py has the same order.
    constexpr bool (*kReaders[])(Bytes) = {readPipelineCache, readDiskEntry, readShaderBinary};
    const uint32_t reader = takeNumber(input, 1);
    return kReaders[reader % std::size(kReaders)](input);
}

} // namespace scoria::fuzz
