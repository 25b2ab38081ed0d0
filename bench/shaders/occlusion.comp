#version 460
#extension GL_GOOGLE_include_directive : require
#extension GL_EXT_ray_query : require
#include "../../examples/path_tracer/world.glsl"

layout(local_size_x = 8, local_size_y = 8) in;

const float kReach = 3;

bool isOpen(vec3 origin, vec3 direction) {
    rayQueryEXT query;
    rayQueryInitializeEXT(query, world, gl_RayFlagsOpaqueEXT | gl_RayFlagsTerminateOnFirstHitEXT, 0xff, origin, kNear,
                          direction, kReach);
    rayQueryProceedEXT(query);
    return rayQueryGetIntersectionTypeEXT(query, true) == gl_RayQueryCommittedIntersectionNoneEXT;
}

void main() {
    const uvec2 pixel = gl_GlobalInvocationID.xy;
    if (any(greaterThanEqual(pixel, view.extent))) {
        return;
    }
    const vec3 direction = directionThrough(vec2(pixel) + 0.5);
    rayQueryEXT query;
    rayQueryInitializeEXT(query, world, gl_RayFlagsOpaqueEXT, 0xff, view.eye.xyz, kNear, direction, kFar);
    rayQueryProceedEXT(query);
    vec3 light = vec3(0.5);
    if (rayQueryGetIntersectionTypeEXT(query, true) != gl_RayQueryCommittedIntersectionNoneEXT) {
        const uint body = rayQueryGetIntersectionInstanceCustomIndexEXT(query, true);
        const Vertex vertex = vertexAt(body, rayQueryGetIntersectionPrimitiveIndexEXT(query, true),
                                       rayQueryGetIntersectionBarycentricsEXT(query, true));
        const vec3 outward = normalize(mat3(rayQueryGetIntersectionObjectToWorldEXT(query, true)) * vertex.normal);
        const vec3 normal = faceforward(outward, direction, outward);
        const vec3 place = view.eye.xyz + rayQueryGetIntersectionTEXT(query, true) * direction;
        uint seed = (pixel.y * view.extent.x + pixel.x) * 2654435761u;
        float open = 0;
        for (uint i = 0; i < view.samples; ++i) {
            open += float(isOpen(place, normalize(normal + 0.999 * randomDirection(seed))));
        }
        light = bodies[body].tint * open / view.samples;
    }
    storePixel(pixel, light);
}
