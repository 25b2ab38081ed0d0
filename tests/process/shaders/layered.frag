#version 450

layout(binding = 0) buffer Counts { uint counts[]; };

void main() {
    atomicAdd(counts[gl_Layer], 1);
}
