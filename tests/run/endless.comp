#version 450

layout(binding = 0) volatile buffer Values {
    uint values[];
};

void main() {
    while (values[0] == 0) {
        ++values[1];
    }
}
