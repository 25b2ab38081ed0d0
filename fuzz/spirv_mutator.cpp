// Changes a module an operand or an instruction at a time. Nearly every change of plain bytes breaks a word count or an
// id, and would end in the first few lines of the parser.
#include <spirv/unified1/spirv.hpp>

#include <algorithm>
#include <cstring>
#include <random>
#include <vector>

/// libFuzzer's own changes of bytes. It is absent where seeds are only replayed.
extern "C" [[gnu::weak]] size_t LLVMFuzzerMutate(uint8_t* data, size_t sizeBytes, size_t maxBytes);

namespace {

using Words = std::vector<uint32_t>;

constexpr size_t kHeaderWords = 5;
constexpr size_t kBoundWord = 3;
constexpr uint32_t kEdgeValues[] = {0,          1,          2,          3,          4,          7,          8,
                                    16,         32,         64,         255,        0x3FFFFFFF, 0x7FFFFFFF, 0x80000000,
                                    0xFFFFFFFC, 0xFFFFFFFF, 0x7F800000, 0x7FC00000, 0x7F7FFFFF};

class Mutator {
public:
    Mutator(const Words& words, uint32_t seed) : random_(seed), header_(words.begin(), words.begin() + kHeaderWords) {
        for (size_t i = kHeaderWords; i < words.size();) {
            const size_t count = std::clamp<size_t>(words[i] >> spv::WordCountShift, 1, words.size() - i);
            code_.emplace_back(&words[i], &words[i] + count);
            i += count;
        }
    }

    Words run() {
        do {
            const size_t index = below(code_.size());
            below(3) == 0 ? changeInstruction(index) : changeOperand(index);
        } while (below(3) == 0 && !code_.empty());
        Words words = header_;
        for (Words& instruction : code_) {
            const auto wordCount = static_cast<uint32_t>(instruction.size());
            instruction[0] = (instruction[0] & spv::OpCodeMask) | wordCount << spv::WordCountShift;
            words.insert(words.end(), instruction.begin(), instruction.end());
        }
        return words;
    }

private:
    uint32_t below(size_t limit) { return static_cast<uint32_t>(random_() % limit); }

    /// Mostly one a little earlier, whose results are in scope.
    const Words& near(size_t index) {
        return code_[below(4) == 0 ? below(code_.size()) : index - below(std::min<size_t>(index + 1, 24))];
    }

    void changeOperand(size_t index) {
        Words& instruction = code_[index];
        const size_t place = below(instruction.size());
        const Words& other = near(index);
        uint32_t& word = instruction[place];
        switch (below(6)) {
        case 0: word = kEdgeValues[below(std::size(kEdgeValues))]; break;
        case 1: word += below(9) - 4; break;
        case 2: word = below(place == 0 ? spv::OpPtrDiff + 1 : header_[kBoundWord] | 1); break;
        case 3: word = other[std::min(place, other.size() - 1)]; break;
        case 4: word = other[std::min<size_t>(2, other.size() - 1)]; break;
        default: word = other[below(other.size())]; break;
        }
    }

    void changeInstruction(size_t index) {
        const auto place = code_.begin() + static_cast<std::ptrdiff_t>(index);
        Words copy = near(index);
        switch (below(7)) {
        case 0: code_.erase(place); break;
        case 1: std::swap(*place, code_[index - below(std::min<size_t>(index + 1, 8))]); break;
        case 2: place->push_back(copy.back()); break;
        case 3: place->resize(1 + below(place->size())); break;
        case 4: header_[2] = below(INT32_MAX); break;
        case 5:
            // Another instruction gives this one's result.
            if (copy.size() > 2 && place->size() > 2) {
                copy[2] = (*place)[2];
                *place = copy;
            }
            break;
        default:
            if (copy.size() > 3) {
                copy[2] = header_[kBoundWord]++;
            }
            code_.insert(place, copy);
        }
    }

    std::minstd_rand random_;
    Words header_;
    std::vector<Words> code_;
};

} // namespace

extern "C" [[gnu::visibility("default")]] size_t LLVMFuzzerCustomMutator(uint8_t* data, size_t sizeBytes,
                                                                         size_t maxBytes, unsigned seed) {
    Words words(sizeBytes / sizeof(uint32_t));
    if (words.size() <= kHeaderWords || seed % 8 == 0) {
        return LLVMFuzzerMutate(data, sizeBytes, maxBytes);
    }
    std::memcpy(words.data(), data, words.size() * sizeof(uint32_t));
    words = Mutator(words, seed).run();
    sizeBytes = std::min(words.size() * sizeof(uint32_t), maxBytes);
    std::memcpy(data, words.data(), sizeBytes);
    return sizeBytes;
}
