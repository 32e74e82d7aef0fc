/*
 * Stands in for IDT's XStreamDrv, with the same calls and structs: one camera that records into a
 * ring in real time. Frame n shows picture n of FOLDER/scene, looped, with n in its first four
 * pixels. Files in FOLDER play the room:
 *
 *   pedal      closes the foot switch, and is removed
 *   unplugged  the cable is out while it exists
 *   blackout   wipes the camera's memory, and is removed
 *   error      holds a code, with which reading a frame fails
 *   report     is written at a trigger: the frames' numbers and the settings
 */
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

typedef uint32_t u32;
typedef struct { u32 cbSize, data[255]; } XS_SETTINGS;
typedef struct {
  void *pBuffer;
  u32 nBufSize, nImages, nFormat, nWidth, nHeight, nPixDepth, nErrorCode;
} XS_FRAME;
typedef struct {
  u32 cbSize, nCameraId, nCameraModel, nSensorType, before[34];
  char szCameraName[128];
  u32 after[19];
} XS_ENUMITEM;
_Static_assert(sizeof(XS_SETTINGS) == 1024 && sizeof(XS_FRAME) == 40, "sizes");
_Static_assert(sizeof(XS_ENUMITEM) == 356 && offsetof(XS_ENUMITEM, szCameraName) == 152, "item");

enum { VALUE = 3, SETTINGS, HANDLE, CAMERA_ID, ARGUMENTS, ALREADY_OPEN = 9, BUSY = 11 };
enum { SMALL_BUFFER = 13, TIMEOUT, NOT_RECORDING };
enum { GAIN, EXPOSURE, FORMAT, DEPTH, MODE = 6, TRIGGER = 10, X = 13, Y, W, H, PERIOD };
enum { IDLE = 1, PRE_TRIGGER = 3, DONE = 5, DISCONNECTED = 7 };
enum { ID = 0x1234, ADDRESS_LOW = 0x4000, ADDRESS_HIGH = 2, CHANNELS = COLOUR ? 3 : 1 };

static XS_SETTINGS active;
static uint8_t *scene, *ring;
static size_t sceneFrames, ringBytes;
static u32 isOpen, status = IDLE, ringFrames;
/* Frames are numbered from the library's loading, through every grab. */
static u32 first, next;
static double startedAt;

#define AT(name) FOLDER "/" name
#define SET(key) active.data[key]
#define FRAME_BYTES ((size_t)SET(W) * SET(H) * CHANNELS)
#define ENTER(handle)                                \
  if ((handle) != &active || !isOpen) return HANDLE; \
  if (!advance()) return TIMEOUT

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * 1e9 + time.tv_nsec;
}

/* In colour: blue is a quarter of the scene's grey, green a half and red the whole. */
static void expose(u32 number, uint8_t *out) {
  const uint8_t *picture = scene + number % sceneFrames * WIDTH * HEIGHT;
  for (u32 y = 0, pixel = 0; y < SET(H); y++)
    for (u32 x = 0; x < SET(W); x++, pixel++) {
      uint8_t grey = pixel < 4 ? number >> 8 * pixel : picture[(y + SET(Y)) * WIDTH + x + SET(X)];
      for (int channel = CHANNELS - 1; channel >= 0; channel--) *out++ = grey >> channel;
    }
}

static void trigger(void) {
  status = DONE;
  FILE *report = fopen(AT("report"), "w");
  fprintf(report, "{\"first\": %u, \"end\": %u, \"settings\": [%u", first, next, SET(0));
  for (int key = 1; key < 255; key++) fprintf(report, ", %u", SET(key));
  fputs("]}", report);
  fclose(report);
}

/* Records what the clock has brought since the last call. Returns whether the cable is in. */
static int advance(void) {
  if (unlink(AT("blackout")) == 0 && ring) memset(ring, 0, ringBytes), status = IDLE;
  if (status == PRE_TRIGGER) {
    u32 end = first + (u32)((now() - startedAt) / SET(PERIOD));
    if (end - next > ringFrames) next = end - ringFrames;
    for (; next < end; next++) expose(next, ring + (next - first) % ringFrames * FRAME_BYTES);
  }
  if (unlink(AT("pedal")) == 0 && status == PRE_TRIGGER && SET(TRIGGER) == 2) trigger();
  return access(AT("unplugged"), F_OK) != 0;
}

u32 XsLoadDriver(u32 usbNotify) {
  FILE *file = fopen(AT("scene"), "rb");
  fseek(file, 0, SEEK_END);
  size_t bytes = ftell(file);
  rewind(file);
  sceneFrames = fread(scene = realloc(scene, bytes), WIDTH * HEIGHT, bytes / WIDTH / HEIGHT, file);
  return fclose(file);
}

u32 XsEnumCameras(XS_ENUMITEM *items, u32 *count, u32 filter) {
  if (*count == 0) return SMALL_BUFFER;
  memset(items, 0, *count * sizeof *items);
  *count = advance() && filter & 0x80;
  if (*count) items[0] = (XS_ENUMITEM){.nCameraId = ID, .szCameraName = "Stand-in"};
  return 0;
}

u32 XsOpenCamera(u32 id, void **handle) {
  if (id != ID || !advance()) return CAMERA_ID;
  if (isOpen) return ALREADY_OPEN;
  isOpen = 1;
  *handle = &active;
  return 0;
}

u32 XsCloseCamera(void *handle) {
  if (handle != &active) return HANDLE;
  if (status == PRE_TRIGGER) status = IDLE;
  return isOpen = 0;
}

u32 XsGetCameraInfo(void *handle, u32 key, u32 *low, u32 *high) {
  ENTER(handle);
  *low = key == 0 ? 42 : key == 6 ? 70001 : key == 12 ? COLOUR : ADDRESS_LOW;
  *high = key == 59 ? ADDRESS_HIGH : 0;
  return key == 0 || key == 6 || key == 12 || key == 59 ? 0 : ARGUMENTS;
}

u32 XsReadDefaultSettings(void *handle, XS_SETTINGS *settings) {
  ENTER(handle);
  if (settings->cbSize != sizeof *settings) return SETTINGS;
  *settings = (XS_SETTINGS){
      1024, {[EXPOSURE] = 500000, [DEPTH] = 10, [W] = WIDTH, [H] = HEIGHT, [PERIOD] = 1000000}};
  return 0;
}

u32 XsReadCameraSettings(void *handle, XS_SETTINGS *settings) {
  ENTER(handle);
  if (settings->cbSize != sizeof *settings) return SETTINGS;
  *settings = active;
  return 0;
}

u32 XsGetParameter(void *handle, XS_SETTINGS *settings, u32 key, u32 *value) {
  ENTER(handle);
  if (key >= 255) return ARGUMENTS;
  *value = settings->data[key];
  return 0;
}

u32 XsSetParameter(void *handle, XS_SETTINGS *settings, u32 key, u32 value) {
  ENTER(handle);
  if (key >= 255) return ARGUMENTS;
  if (key == PERIOD && value < 100000) return VALUE;
  /* Its clock counts whole microseconds. */
  settings->data[key] = key == PERIOD ? value / 1000 * 1000 : value;
  return 0;
}

u32 XsRefreshCameraSettings(void *handle, XS_SETTINGS *settings) {
  ENTER(handle);
  const u32 *to = settings->data;
  if (status == PRE_TRIGGER) return BUSY;
  if (to[X] + to[W] > WIDTH || to[Y] + to[H] > HEIGHT || to[EXPOSURE] >= to[PERIOD]) return SETTINGS;
  if (to[FORMAT] != (COLOUR ? 2 : 0) || to[DEPTH] != 8 * CHANNELS) return SETTINGS;
  active = *settings;
  return 0;
}

u32 XsMemoryStartGrab(void *handle, u32 low, u32 high, u32 frames, u32 preTrigger, void *callback,
                      u32 flags, void *user) {
  ENTER(handle);
  if (low != ADDRESS_LOW || high != ADDRESS_HIGH || preTrigger != frames) return ARGUMENTS;
  if (callback || flags || user || SET(MODE) != 1) return ARGUMENTS;
  if (status == PRE_TRIGGER) return BUSY;
  if (frames > 50000) return 16;
  /* The memory keeps the frames of the grab before. */
  ring = realloc(ring, ringBytes = frames * FRAME_BYTES);
  ringFrames = frames, first = next, startedAt = now(), status = PRE_TRIGGER;
  return 0;
}

u32 XsMemoryStopGrab(void *handle, u32 *acquired) {
  ENTER(handle);
  if (status == IDLE) return NOT_RECORDING;
  *acquired = next - first < ringFrames ? next - first : ringFrames;
  status = IDLE;
  return 0;
}

u32 XsGetCameraStatus(void *handle, u32 *busy, u32 *state, u32 *error, u32 *a, u32 *b, u32 *c) {
  if (handle != &active || !isOpen) return HANDLE;
  *state = advance() ? status : DISCONNECTED;
  *busy = status == PRE_TRIGGER;
  return *error = *a = *b = *c = 0;
}

u32 XsTrigger(void *handle) {
  ENTER(handle);
  if (status != PRE_TRIGGER) return NOT_RECORDING;
  trigger();
  return 0;
}

u32 XsMemoryPreview(void *handle, XS_FRAME *frame, u32 *index) {
  ENTER(handle);
  if (status != PRE_TRIGGER) return NOT_RECORDING;
  if (frame->nImages != 1) return ARGUMENTS;
  if (frame->nBufSize < FRAME_BYTES) return SMALL_BUFFER;
  expose(next, frame->pBuffer);
  frame->nWidth = SET(W), frame->nHeight = SET(H), frame->nErrorCode = 0;
  *index = (next - first) % ringFrames;
  return 0;
}

u32 XsMemoryReadTriggerPosition(void *handle, u32 *low, u32 *high, u32 *index, u32 *timeNs) {
  ENTER(handle);
  if (status != DONE) return NOT_RECORDING;
  *low = ADDRESS_LOW, *high = ADDRESS_HIGH, *timeNs = 0;
  *index = (next - first) % ringFrames;
  return 0;
}

u32 XsMemoryReadFrame(void *handle, u32 low, u32 high, u32 index, void *buffer) {
  ENTER(handle);
  u32 code = 0;
  FILE *error = fopen(AT("error"), "r");
  if (error && fscanf(error, "%u", &code) + fclose(error) == 1) return code;
  if (low != ADDRESS_LOW || high != ADDRESS_HIGH || index >= ringFrames) return ARGUMENTS;
  if (status == PRE_TRIGGER) return BUSY;
  memcpy(buffer, ring + index * FRAME_BYTES, FRAME_BYTES);
  return 0;
}
