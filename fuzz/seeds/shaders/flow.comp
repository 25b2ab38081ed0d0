#version 460
layout(local_size_x = 20) in;
layout(binding = 0) buffer Data { uint words[]; };
uint search(uint from, inout uvec2 seen) {
    for (uint i = from; i < 9; ++i) {
        if (words[i] == 3) { return i; }
        if (words[i] > 5 && seen.x < 4) { continue; }
        seen += uvec2(i, 1);
    }
    return 0;
}
void main() {
    uvec2 seen = gl_GlobalInvocationID.xy;
    do {
        switch (search(seen.y, seen)) {
        case 0: seen.x += 2;
        case 1: case 4: if (seen.x > 7) { break; } continue;
        case 2: return;
        default: seen.y = search(1, seen);
        }
        for (int i = 0; i < 3; ++i) { words[seen.x + i] = seen.y; }
    } while (++seen.x < 12);
}
