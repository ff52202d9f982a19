import { z } from "zod";

/** The sandbox throws this to answer with one of Notion's errors. */
export class ApiError extends Error {
  readonly status: number;
  readonly code: string;
  readonly data: Record<string, string | string[]> | undefined;

  constructor(status: number, code: string, message: string, data?: Record<string, string | string[]>) {
    super(message);
    this.status = status;
    this.code = code;
    this.data = data;
  }
}

export function invalid(message: string): ApiError {
  return new ApiError(400, "validation_error", message);
}

/** Notion does not say where in the request such a fault is. */
export function invalidContent(reason: string): ApiError {
  return invalid(`Content creation Failed. Fix the following: \n${reason}`);
}

export function notFound(kind: string, id: string): ApiError {
  return new ApiError(
    404,
    "object_not_found",
    `Could not find ${kind} with ID: ${id}. Make sure it is shared with your integration.`,
  );
}

/** Checks a part of a request's body, and names the first fault with its path. */
export function check<T>(shape: z.ZodType<T>, value: unknown, path = "body"): T {
  const result = shape.safeParse(value);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  const at = z.core.toDotPath(["", ...(issue?.path ?? [])]).replace(/^\[""\]/, "");
  const fault =
    issue?.code === "unrecognized_keys"
      ? `${at}.${issue.keys[0]} should be not present`
      : issue?.code === "too_big"
        ? `${at}.length should be ≤ \`${issue.maximum}\``
        : `${at} is not valid (${issue?.message})`;
  throw invalid(`body failed validation: ${path}${fault}.`);
}

export function errorResponse({ status, code, message, data }: ApiError): Response {
  const headers = data?.retry_after ? { "retry-after": String(data.retry_after) } : undefined;
  return Response.json({ object: "error", status, code, message, additional_data: data }, { status, headers });
}
