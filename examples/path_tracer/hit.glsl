// What every closest-hit shader starts with.
#include "path.glsl"

layout(location = 0) rayPayloadInEXT Step next;
hitAttributeEXT vec2 weights;

// Gives the outward normal.
vec3 arrive() {
    next.distance = gl_HitTEXT;
    next.color = bodies[gl_InstanceCustomIndexEXT].tint;
    return normalize(mat3(gl_ObjectToWorldEXT) * vertexAt(gl_InstanceCustomIndexEXT, gl_PrimitiveID, weights).normal);
}
