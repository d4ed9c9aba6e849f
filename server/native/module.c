// ampl_lsp._native; _native.pyi describes the functions.
#define PY_SSIZE_T_CLEAN
#include <Python.h>
#include <stdlib.h>
#include <string.h>

#if defined(__GLIBC__)
#include <malloc.h>
#endif

#include "native.h"

enum { WIDEST_ROW = 64, MOST_ROWS = 1 << 30 };

static double parse_number(const char *text) { return PyOS_string_to_double(text, NULL, NULL); }

static PyObject *read_tokens(PyObject *argument, size_t most_spans) {
  bool want_spans = most_spans > 0;
  char *text;
  Py_ssize_t length;
  if (PyBytes_AsStringAndSize(argument, &text, &length) < 0) return NULL;
  if (length >= MOST_ROWS) return PyErr_NoMemory();
  size_t room = (size_t)length + 1;
  Tokens tokens = {.cells = malloc(room * sizeof(Cell)),
                   .marks = malloc(room * 4),
                   .spans = want_spans ? malloc(room * 8) : NULL,
                   .starts_line = malloc(room),
                   .most = most_spans};
  PyObject *result;
  if (!tokens.cells || !tokens.marks || !tokens.starts_line || (want_spans && !tokens.spans) ||
      !tokenize(text, (size_t)length, parse_number, &tokens)) {
    result = PyErr_NoMemory();
  } else if (want_spans) {
    result = PyBytes_FromStringAndSize((char *)tokens.spans, (Py_ssize_t)tokens.cell_count * 8);
  } else {
    result = Py_BuildValue("y#y#y#nN", tokens.cells, (Py_ssize_t)tokens.cell_count * 8, tokens.marks,
                           (Py_ssize_t)tokens.mark_count * 4, tokens.starts_line, (Py_ssize_t)tokens.cell_count + 1,
                           (Py_ssize_t)tokens.unreadable_count, PyBool_FromLong(tokens.has_dots));
  }
  free(tokens.cells);
  free(tokens.marks);
  free(tokens.spans);
  free(tokens.starts_line);
  return result;
}

static PyObject *py_tokenize(PyObject *self, PyObject *text) { return read_tokens(text, 0); }

static PyObject *py_token_spans(PyObject *self, PyObject *arguments) {
  PyObject *text;
  Py_ssize_t most;
  if (!PyArg_ParseTuple(arguments, "On", &text, &most)) return NULL;
  return most < 1 ? PyErr_Format(PyExc_ValueError, "out of range") : read_tokens(text, (size_t)most);
}

static PyObject *py_line_starts(PyObject *self, PyObject *argument) {
  char *text;
  Py_ssize_t length;
  if (PyBytes_AsStringAndSize(argument, &text, &length) < 0) return NULL;
  if (length > INT32_MAX) return PyErr_NoMemory();
  size_t count = count_breaks(text, (size_t)length) + 1;
  PyObject *starts = PyBytes_FromStringAndSize(NULL, (Py_ssize_t)count * 4);
  if (starts) line_starts(text, (size_t)length, (int32_t *)PyBytes_AsString(starts));
  return starts;
}

static PyObject *measure(PyObject *argument, size_t (*measured)(const char *, size_t)) {
  Py_buffer text;
  if (PyObject_GetBuffer(argument, &text, PyBUF_SIMPLE) < 0) return NULL;
  size_t result = measured(text.buf, (size_t)text.len);
  PyBuffer_Release(&text);
  return PyLong_FromSize_t(result);
}

static PyObject *py_count_breaks(PyObject *self, PyObject *text) { return measure(text, count_breaks); }
static PyObject *py_first_sign(PyObject *self, PyObject *text) { return measure(text, first_sign); }

static PyObject *bytes_of(Buffer buffer) { return PyBytes_FromStringAndSize(buffer.bytes, (Py_ssize_t)buffer.size); }

static PyObject *py_find_series(PyObject *self, PyObject *arguments) {
  const char *text, *keywords, *parameters;
  Py_ssize_t length, start, end, keywords_size, parameters_size, fewest, most_bytes;
  if (!PyArg_ParseTuple(arguments, "y#nny#y#nn", &text, &length, &start, &end, &keywords, &keywords_size, &parameters,
                        &parameters_size, &fewest, &most_bytes)) {
    return NULL;
  }
  if (start < 0 || end > length || fewest < 1 || most_bytes < 1) return PyErr_Format(PyExc_ValueError, "out of range");
  SeriesRules rules = {{(const Cell *)keywords, (size_t)keywords_size / sizeof(Cell)},
                       {(const Cell *)parameters, (size_t)parameters_size / sizeof(Cell)},
                       (size_t)fewest,
                       (size_t)most_bytes,
                       parse_number};
  Series series = {0};
  PyObject *result;
  if (start < end && !find_series(text, (size_t)start, (size_t)end, &rules, &series)) {
    result = PyErr_NoMemory();
  } else if (!series.members.size) {
    result = Py_NewRef(Py_None);
  } else {
    result = Py_BuildValue("iNNNN", (int)series.kind, bytes_of(series.members), bytes_of(series.mentions),
                           bytes_of(series.cells), bytes_of(series.shapes));
  }
  free_series(&series);
  return result;
}

static PyObject *py_spellings(PyObject *self, PyObject *argument) {
  char *bytes;
  Py_ssize_t size;
  if (PyBytes_AsStringAndSize(argument, &bytes, &size) < 0) return NULL;
  PyObject *words = PyList_New(size / 8);
  for (Py_ssize_t n = 0; words && n < size / 8; n++) {
    Cell cell;
    size_t length;
    memcpy(&cell, bytes + 8 * n, sizeof cell);
    const char *text = cell >> 48 == STRING_BASE >> 48 ? interned_text(cell - STRING_BASE, &length) : NULL;
    PyObject *word = text ? PyUnicode_DecodeUTF8(text, (Py_ssize_t)length, "replace") : Py_NewRef(Py_None);
    if (word) PyList_SetItem(words, n, word);
    else Py_CLEAR(words);
  }
  return words;
}

static PyObject *py_intern(PyObject *self, PyObject *argument) {
  char *text;
  Py_ssize_t length;
  if (PyBytes_AsStringAndSize(argument, &text, &length) < 0) return NULL;
  int64_t id = intern_string(text, (size_t)length);
  return id < 0 ? PyErr_NoMemory() : PyLong_FromLongLong(id);
}

static PyObject *py_spelling(PyObject *self, PyObject *argument) {
  size_t length, id = PyLong_AsSize_t(argument);
  if (PyErr_Occurred()) return NULL;
  const char *text = interned_text(id, &length);
  if (!text) return PyErr_Format(PyExc_ValueError, "no string has the number %zu", id);
  return PyBytes_FromStringAndSize(text, (Py_ssize_t)length);
}

typedef struct {
  Py_buffer views[WIDEST_ROW];
  Column columns[WIDEST_ROW];
  Rows rows;
} Borrowed;

static void give_back(Borrowed *borrowed) {
  for (size_t c = 0; c < borrowed->rows.width; c++) PyBuffer_Release(&borrowed->views[c]);
}

static bool borrow(PyObject *columns, Borrowed *out) {
  Py_ssize_t width = PyTuple_Size(columns);
  if (width < 0) return false;
  out->rows = (Rows){out->columns, 0, 0};
  bool fits = width >= 1 && width <= WIDEST_ROW;
  for (Py_ssize_t c = 0; fits && c < width; c++) {
    Py_buffer *view = &out->views[c];
    if (PyObject_GetBuffer(PyTuple_GetItem(columns, c), view, PyBUF_STRIDED_RO) < 0) {
      give_back(out);
      return false;
    }
    out->rows.width++;
    fits = view->ndim == 1 && view->itemsize == 8 && view->shape[0] == out->views[0].shape[0] &&
           view->shape[0] < MOST_ROWS;
    if (fits) out->columns[c] = (Column){view->buf, view->strides[0]};
  }
  if (!fits) {
    give_back(out);
    PyErr_SetString(PyExc_ValueError, "expected 1 to 64 columns of cells, all of one length");
    return false;
  }
  out->rows.count = (size_t)out->views[0].shape[0];
  return true;
}

static PyObject *py_build_index(PyObject *self, PyObject *columns) {
  Borrowed held;
  if (!borrow(columns, &held)) return NULL;
  PyObject *slots = PyBytes_FromStringAndSize(NULL, (Py_ssize_t)index_slots(held.rows.count) * 4);
  PyObject *first = slots ? PyBytes_FromStringAndSize(NULL, (Py_ssize_t)held.rows.count * 4) : NULL;
  PyObject *result = NULL;
  if (first) {
    uint32_t *slot_data = (uint32_t *)PyBytes_AsString(slots);
    int32_t *first_data = (int32_t *)PyBytes_AsString(first);
    size_t repeats;
    Py_BEGIN_ALLOW_THREADS
    repeats = build_index(held.rows, slot_data, first_data);
    Py_END_ALLOW_THREADS
    result = PyTuple_Pack(2, slots, repeats ? first : Py_None);
  }
  Py_XDECREF(slots);
  Py_XDECREF(first);
  give_back(&held);
  return result;
}

static PyObject *py_find_rows(PyObject *self, PyObject *arguments) {
  PyObject *columns, *wanted_columns, *found = NULL;
  const char *slots;
  Py_ssize_t size;
  Borrowed held, wanted;
  if (!PyArg_ParseTuple(arguments, "Oy#O", &columns, &slots, &size, &wanted_columns)) return NULL;
  if (!borrow(columns, &held)) return NULL;
  if (borrow(wanted_columns, &wanted)) {
    if (wanted.rows.width != held.rows.width || (size_t)size != index_slots(held.rows.count) * 4) {
      PyErr_SetString(PyExc_ValueError, "the index does not fit these columns");
    } else if ((found = PyByteArray_FromStringAndSize(NULL, (Py_ssize_t)wanted.rows.count * 4))) {
      int32_t *out = (int32_t *)PyByteArray_AsString(found);
      Py_BEGIN_ALLOW_THREADS
      find_rows(held.rows, (const uint32_t *)slots, wanted.rows, out);
      Py_END_ALLOW_THREADS
    }
    give_back(&wanted);
  }
  give_back(&held);
  return found;
}

static PyObject *py_few_distinct(PyObject *self, PyObject *columns) {
  Borrowed held;
  if (!borrow(columns, &held)) return NULL;
  int32_t *firsts = malloc(3 * FEW_ROWS * sizeof *firsts);
  size_t count = 0;
  Py_BEGIN_ALLOW_THREADS
  if (firsts) count = few_distinct(held.rows, firsts + FEW_ROWS, firsts);
  Py_END_ALLOW_THREADS
  PyObject *result = !firsts            ? PyErr_NoMemory()
                     : count > FEW_ROWS ? Py_NewRef(Py_None)
                                        : PyBytes_FromStringAndSize((char *)firsts, (Py_ssize_t)count * 4);
  free(firsts);
  give_back(&held);
  return result;
}

static PyObject *py_reuse_memory(PyObject *self, PyObject *unused) {
#if defined(__GLIBC__)
  mallopt(M_ARENA_MAX, 1);
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, 512 << 20);
#endif
  Py_RETURN_NONE;
}

static PyObject *py_touch_memory(PyObject *self, PyObject *argument) {
  size_t size = PyLong_AsSize_t(argument);
  if (PyErr_Occurred()) return NULL;
#if defined(__GLIBC__)
  Py_BEGIN_ALLOW_THREADS
  volatile char *block = malloc(size);
  for (size_t at = 0; block && at < size; at += 4096) block[at] = 0;
  free((void *)block);
  Py_END_ALLOW_THREADS
#else
  (void)size;
#endif
  Py_RETURN_NONE;
}

static PyMethodDef methods[] = {
    {"reuse_memory", py_reuse_memory, METH_NOARGS, NULL},
    {"touch_memory", py_touch_memory, METH_O, NULL},
    {"tokenize", py_tokenize, METH_O, NULL},
    {"token_spans", py_token_spans, METH_VARARGS, NULL},
    {"line_starts", py_line_starts, METH_O, NULL},
    {"count_breaks", py_count_breaks, METH_O, NULL},
    {"first_sign", py_first_sign, METH_O, NULL},
    {"find_series", py_find_series, METH_VARARGS, NULL},
    {"spellings", py_spellings, METH_O, NULL},
    {"intern", py_intern, METH_O, NULL},
    {"spelling", py_spelling, METH_O, NULL},
    {"build_index", py_build_index, METH_O, NULL},
    {"find_rows", py_find_rows, METH_VARARGS, NULL},
    {"few_distinct", py_few_distinct, METH_O, NULL},
    {NULL, NULL, 0, NULL},
};

static struct PyModuleDef module = {PyModuleDef_HEAD_INIT, "_native", NULL, -1, methods};

PyMODINIT_FUNC PyInit__native(void) { return PyModule_Create(&module); }
