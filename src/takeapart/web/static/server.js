// Requests to the server.
export class ServerError extends Error {
  constructor(faults, status) {
    super();
    Object.assign(this, { faults, status });
  }
}

export async function request(path, body, method = body ? "POST" : "GET") {
  const json = body && { headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  const response = await fetch(path, { method, ...(body instanceof FormData ? { body } : json) }).catch(() => {
    throw new ServerError([{ message: "The server does not answer. Start it again with takeapart serve. Your edits wait in this browser." }]);
  });
  if (!response.ok) throw new ServerError((await response.json()).errors, response.status);
  return response.headers.has("Content-Disposition") ? response.blob() : response.json();
}

export function form(files, fields = {}) {
  const data = new FormData();
  for (const [name, value] of Object.entries(fields)) data.append(name, value);
  for (const file of files) data.append("files", file);
  return data;
}
