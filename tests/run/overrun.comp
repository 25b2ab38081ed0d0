#version 450

layout(binding = 0) buffer Values {
    uint values[];
};

void main() {
    values[0] = values[100];
}
