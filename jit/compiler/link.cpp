// A blob holds its header, a jump through each import, and then the object's code and constants.
#include "jit/compiler/link.hpp"

#include "jit/compiler/emitter.hpp"
#include "jit/compiler/relocation.hpp"

#include <elf.h>

#include <algorithm>
#include <cstring>
#include <stdexcept>

namespace scoria::compiler {
namespace {

constexpr size_t kStubBytes = sizeof(jumpThrough(0, 0));

class Linker {
public:
    explicit Linker(std::string_view object) : object_(object) {
        const auto header = read<Elf64_Ehdr>(0);
        for (size_t i = 0; i < header.e_shnum; ++i) {
            sections_.push_back(read<Elf64_Shdr>(header.e_shoff + i * sizeof(Elf64_Shdr)));
            if (sections_.back().sh_type == SHT_SYMTAB) {
                symbols_ = sections_.back();
            }
        }
    }

    std::vector<std::byte> link(jit::MemoryNeeds memory) {
        writeStubs();
        placeSections();
        for (const Elf64_Shdr& section : sections_) {
            if (section.sh_type == SHT_RELA && (sections_[section.sh_info].sh_flags & SHF_ALLOC) != 0) {
                relocate(section);
            }
        }
        for (size_t i = 0; i < symbols_.sh_size / sizeof(Elf64_Sym); ++i) {
            if (nameOf(symbol(i)) == kEntryName) {
                write(0, jit::BlobHeader{.entryOffset = offsetOf(symbol(i)), .memory = memory});
            }
        }
        return std::move(blob_);
    }

private:
    template <typename T>
    [[nodiscard]] T read(size_t offset) const {
        T value;
        std::memcpy(&value, object_.data() + offset, sizeof(value));
        return value;
    }

    template <typename T>
    void write(size_t offset, const T& value) {
        std::memcpy(&blob_[offset], &value, sizeof(value));
    }

    [[nodiscard]] Elf64_Sym symbol(size_t index) const {
        return read<Elf64_Sym>(symbols_.sh_offset + index * sizeof(Elf64_Sym));
    }
    [[nodiscard]] std::string_view nameOf(const Elf64_Sym& symbol) const {
        return object_.data() + sections_[symbols_.sh_link].sh_offset + symbol.st_name;
    }

    static size_t stubOffset(size_t import) { return sizeof(jit::BlobHeader) + import * kStubBytes; }

    void writeStubs() {
        blob_.resize(stubOffset(std::size(jit::kImportNames)));
        for (size_t i = 0; i < std::size(jit::kImportNames); ++i) {
            const size_t slot = offsetof(jit::BlobHeader, imports) + i * sizeof(uint64_t);
            write(stubOffset(i), jumpThrough(slot, stubOffset(i)));
        }
    }

    void placeSections() {
        for (Elf64_Shdr& section : sections_) {
            if ((section.sh_flags & SHF_ALLOC) == 0) {
                continue;
            }
            if ((section.sh_flags & SHF_WRITE) != 0) {
                throw std::runtime_error("the code has writable data");
            }
            section.sh_addr = (blob_.size() + 63) / 64 * 64;
            blob_.resize(section.sh_addr + section.sh_size);
            std::memcpy(blob_.data() + section.sh_addr, object_.data() + section.sh_offset, section.sh_size);
        }
    }

    [[nodiscard]] size_t offsetOf(const Elf64_Sym& symbol) const {
        if (symbol.st_shndx != SHN_UNDEF) {
            return sections_[symbol.st_shndx].sh_addr + symbol.st_value;
        }
        const auto* import = std::find(std::begin(jit::kImportNames), std::end(jit::kImportNames), nameOf(symbol));
        if (import == std::end(jit::kImportNames)) {
            throw std::runtime_error("the code calls " + std::string(nameOf(symbol)));
        }
        return stubOffset(static_cast<size_t>(import - std::begin(jit::kImportNames)));
    }

    void relocate(const Elf64_Shdr& relocations) {
        for (size_t offset = 0; offset < relocations.sh_size; offset += sizeof(Elf64_Rela)) {
            const auto relocation = read<Elf64_Rela>(relocations.sh_offset + offset);
            const size_t place = sections_[relocations.sh_info].sh_addr + relocation.r_offset;
            const size_t target =
                offsetOf(symbol(ELF64_R_SYM(relocation.r_info))) + static_cast<size_t>(relocation.r_addend);
            uint32_t word = 0;
            std::memcpy(&word, &blob_[place], sizeof(word));
            write(place, relocated(word, ELF64_R_TYPE(relocation.r_info), place, target));
        }
    }

    std::string_view object_;
    std::vector<Elf64_Shdr> sections_;
    Elf64_Shdr symbols_ = {};
    std::vector<std::byte> blob_;
};

} // namespace

std::vector<std::byte> linkBlob(std::string_view object, jit::MemoryNeeds memory) {
    return Linker(object).link(memory);
}

} // namespace scoria::compiler
